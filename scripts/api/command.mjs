// The command's surface, one line for each subcommand, argument and flag.

/**
 * @param {import('commander').Command} command
 * @param {string} [path]
 * @returns {string[]}
 */
export function commandLines(command, path = command.name()) {
  /** @type {(required: boolean) => string} */
  const mark = (required) => (required ? ' (required)' : '')
  return [
    path,
    ...command.registeredArguments.map(
      ({ required }, index) => `${path}: argument ${index + 1}${mark(required)}`,
    ),
    ...command.options.flatMap(({ long, short, required, optional, mandatory }) =>
      [long, short].flatMap((flag) =>
        flag ? `${path}: ${flag}${required || optional ? ' VALUE' : ''}${mark(mandatory)}` : [],
      ),
    ),
    ...command.commands.flatMap((child) => commandLines(child, `${path} ${child.name()}`)),
  ]
}

/**
 * @param {string[]} released
 * @param {string[]} current
 */
export function commandBreaks(released, current) {
  /** @type {(line: string) => string} */
  const bare = (line) => line.replace(' (required)', '')
  const gone = released.filter((line) => !current.map(bare).includes(bare(line)))
  const demanded = current.filter(
    (line) => line !== bare(line) && !released.includes(line) && released.includes(line.split(':')[0] ?? ''),
  )
  return [
    ...gone.map((line) => `${line} is gone`),
    ...demanded.map((line) => `${bare(line)} is now required`),
  ]
}
