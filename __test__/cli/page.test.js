// Runs the shell blocks of docs/guides/command.md in order, and expects the lines of each text block in what the one before printed.
const { spawn } = require('node:child_process')
const { chmodSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const { serve } = require('../net/servers')
const { describeIf, root } = require('../support/outside')
const { finish, main, workspace } = require('./support')

const DIVIDER = '--- next block ---'
const { cwd, bare, write } = workspace()

describeIf(process.platform !== 'win32', 'it needs a POSIX shell')('docs/guides/command.md', () => {
  test('its commands run, and print what it shows', async () => {
    const { port, close } = await serve(() => {})
    await close()
    const page = readFileSync(join(root, 'docs/guides/command.md'), 'utf8').replaceAll('8080', port)
    const steps = [...page.matchAll(/```sh\n([^`]*)```(?:\n\n```text\n([^`]*)\n```)?/g)]
    expect(steps.length).toBeGreaterThan(5)

    chmodSync(join(cwd, write('anoncreds', `#!/bin/sh\nexec "${process.execPath}" "${main}" "$@"\n`)), 0o755)
    // A person sees the server start before typing on.
    const waiting = `> serve.log &\nuntil grep -qs Serving serve.log; do kill -0 $!; sleep 0.1; done; cat serve.log`
    const blocks = steps.map(([, commands]) => commands.replace(/ &$/m, () => ` ${waiting}`))
    const script = `exec 2>&1; trap 'kill $! 2>/dev/null || :; wait' EXIT\n${blocks.join(`echo '${DIVIDER}'\n`)}`
    const env = { ...bare, PATH: `${cwd}:${bare.PATH}` }
    const { status, stdout } = await finish(
      spawn('sh', ['-ec', script], { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] }),
    )
    expect({ status, stdout }).toEqual({ status: 0, stdout })

    const printed = stdout.split(DIVIDER)
    for (const [position, [, , shown]] of steps.entries()) {
      const lines = (shown?.split('\n') ?? []).map((line) =>
        line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*'),
      )
      if (shown) expect(printed[position]).toMatch(new RegExp(`^${lines.join('$[^]*^')}$`, 'm'))
    }
  })
})
