import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Command, CommanderError } from 'commander'
import { AnonCredsError } from '../support/errors'
import { addSubcommands } from './command'
import { auditCommand } from './commands/audit'
import { DID_HELP, didCommands } from './commands/did'
import { holderCommands } from './commands/holder'
import { inspectCommand } from './commands/inspect'
import { issuerCommands } from './commands/issuer'
import { listCommand } from './commands/list'
import { openCommand } from './commands/open'
import { serveCommand } from './commands/serve'
import { storeCommands } from './commands/store'
import { verifierCommands } from './commands/verifier'
import { waitCommand } from './commands/wait'
import { issuingCommands } from './ontology/issuing'
import { keyCommands } from './ontology/keys'
import { verifyingCommands } from './ontology/verifying'
import { EXIT, exitCodeOf, type Outcome } from './outcome'
import { note, print, printable } from './terminal/print'

const FOOTER = `
A file named - or left out is standard input. The passphrase comes from a prompt or ANONCREDS_PASSPHRASE.
Exit codes: 0 done or valid, 1 invalid, 2 could not run.

Example:
  anoncreds inspect presentation.json --request question.json`

/** Runs the command with its arguments, and gives the exit code. */
export async function run(args: string[]): Promise<number> {
  // Found without the parser, whose own errors must come as JSON too.
  const wantsJson = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined).includes('--json')
  let exitCode: number = EXIT.couldNotRun
  const program = await createProgram((outcome) => {
    print(outcome, wantsJson)
    exitCode = outcome.invalid ? EXIT.invalid : EXIT.valid
  })
  try {
    await program.parseAsync(args, { from: 'user' })
    return exitCode
  } catch (caught) {
    if (caught instanceof CommanderError && caught.exitCode === 0) return EXIT.valid
    const error = toCodedError(caught)
    const [code, message] = [error.code, inOurWords(error.message)]
    if (wantsJson) print({ json: { error: { code, message } } }, true)
    if (!(caught instanceof CommanderError)) note(`anoncreds: ${message} (${code})`)
    return exitCodeOf(error)
  }
}

/** The commands, each of which hands its outcome to `report`. */
export async function createProgram(report: (outcome: Outcome) => void): Promise<Command> {
  const { version } = JSON.parse(await readFile(join(__dirname, '../../package.json'), 'utf8')) as {
    version: string
  }
  const program = new Command('anoncreds')
    .description('Issue, hold and verify privacy-preserving credentials.')
    .version(version)
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .showHelpAfterError('(add --help for the options and an example)')
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .addHelpText('after', FOOTER)
  const did = program
    .command('did')
    .description('create a did:webvh DID, or rotate its keys')
    .helpGroup('Issuer:')
    .addHelpText('after', DID_HELP)
  addSubcommands(did, 'Commands:', didCommands, report)
  addSubcommands(program, 'Issuer:', [...issuerCommands, serveCommand], report)
  addSubcommands(program, 'Holder:', [openCommand, ...holderCommands], report)
  addSubcommands(program, 'Verifier:', [...verifierCommands, waitCommand], report)
  addSubcommands(program, 'Commands:', [listCommand, inspectCommand, auditCommand, ...storeCommands], report)
  const ontology = program
    .command('ontology')
    .description("Ontology's verifiable credentials (JWT and JWT-X)")
    .addHelpText('after', '\nExample:\n  anoncreds ontology inspect degree.jwt')
  addSubcommands(ontology, 'Commands:', [...keyCommands, ...issuingCommands, ...verifyingCommands], report)
  return program
}

function toCodedError(error: unknown): AnonCredsError {
  if (error instanceof AnonCredsError) return error
  if (error instanceof CommanderError)
    return new AnonCredsError('INVALID_ARGUMENT', error.message.replace(/^error: /, ''))
  return new AnonCredsError('INTERNAL', error instanceof Error ? error.message : 'The command failed')
}

/** The library's messages name its own options. */
function inOurWords(message: string): string {
  return message
    .replace(
      /that `dangerouslyAllowPrivateAddresses` does not allow|and `dangerouslyAllowHttp` is not set/,
      'so it is refused. For a trial on this machine, add --dangerously-allow-localhost',
    )
    .replace('`host.issuerId`', '--issuer')
    .replace('`allowedIssuers`', '--allow-issuer')
    .replace('`requireProvenKeys`', '--require-proven-keys')
    .replace('`dangerouslyAcceptIncompleteKeyProofs`', '--dangerously-accept-incomplete-key-proofs')
    .replace('`rotationKey`', 'ANONCREDS_ROTATION_KEY')
    .replace('`location`', 'The location')
    .replace('`trustedIssuers`', '--trust')
    .replace('Give `values`', "Give the attributes' values with --values or --set")
    .replace('leave `values` out', 'leave out --values and --set')
    .replace('`types`', '--type')
    .replace('`registrySize` needs `revocable: true`', '--registry-size needs --revocable')
    .replace(
      /`(registrySize|expiresIn|reference|referenceColumn|encoding|dateOrder|after|tag|limit|subject|withhold|use)`/g,
      (_, name: string) => {
        return `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`
      },
    )
    .replace(/ \(received (?:string|number)\)$/, '')
}
