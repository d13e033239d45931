#!/usr/bin/env node
// Node ends with 1 on a crash and 0 when it runs out of work. Here those mean "invalid" and "valid", so neither may
// happen by accident, even if the addon fails to load.
const COULD_NOT_RUN = 2
process.exitCode = COULD_NOT_RUN

function crash(error: unknown): never {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown }
  if (code !== 'EPIPE') process.stderr.write(`anoncreds: ${String(message).replace(/[^\P{C}\n]/gu, '?')}\n`)
  process.exit(COULD_NOT_RUN)
}

process.on('uncaughtException', crash)
import('./program.js')
  .then(async ({ run }) => {
    process.exitCode = await run(process.argv.slice(2))
  })
  .catch(crash)
