import type { Command, Option } from 'commander'
import type { Outcome } from './outcome'

/** A subcommand. `run` takes the positional arguments, then the options. */
export interface Subcommand {
  name: string
  summary: string
  /** Each argument's syntax and meaning. */
  arguments?: Record<string, string>
  options: Option[]
  example: string
  run: (...parameters: never[]) => Promise<Outcome>
}

/** Adds subcommands under a heading, each with `--json` and an example in its help. */
export function addSubcommands(
  parent: Command,
  heading: string,
  subcommands: Subcommand[],
  report: (outcome: Outcome) => void,
): void {
  for (const { name, summary, arguments: positional = {}, options, example, run } of subcommands) {
    const command = parent.command(name).description(summary).helpGroup(heading)
    for (const [syntax, meaning] of Object.entries(positional)) command.argument(syntax, meaning)
    for (const option of options) command.addOption(option)
    command
      .option('--json', 'print the result, or the error, as JSON')
      .addHelpText('after', `\nExample:\n  ${example}`)
      .action(async (...parameters) => report(await run(...(parameters as never[]))))
  }
}
