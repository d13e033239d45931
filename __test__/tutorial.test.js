// Follows docs/tutorial.md as a reader would: it types each block, pastes what was printed, and answers yes.
const { spawn } = require('node:child_process')
const { mkdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')
const { main, workspace } = require('./cli/support')
const { serve } = require('./net/servers')
const { describeIf, root } = require('./support/outside')

const { cwd, bare } = workspace()
const running = []
afterAll(() => running.filter(({ status }) => status === undefined).forEach(({ pid }) => process.kill(-pid)))

function install() {
  const modules = join(cwd, 'node_modules')
  mkdirSync(join(modules, '.bin'), { recursive: true })
  symlinkSync(root, join(modules, 'anoncreds-napi'))
  symlinkSync(join(root, 'node_modules/uqr'), join(modules, 'uqr'))
  const script = `#!/bin/sh\nexec "${process.execPath}" "${main}" "$@"\n`
  writeFileSync(join(modules, '.bin/anoncreds'), script, { mode: 0o755 })
}

/** Starts a block in a shell that has the variables of those before it. */
function type(commands) {
  const script = `exec 2>&1; set -a; . ./variables; ${commands}\nexport -p > variables`
  const child = spawn('sh', ['-ec', script], { cwd, env: bare, detached: true })
  const block = { pid: child.pid, printed: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (block.printed += text))
  child.on('close', (status) => (block.status = status))
  running.push(block)
  return block
}

async function until(block, wanted) {
  while (block.status === undefined && !wanted?.test(block.printed)) await sleep(50)
}

const lastPrinted = (pattern) => running.flatMap(({ printed }) => printed.match(pattern) ?? []).at(-1)

describeIf(process.platform !== 'win32', 'it needs a POSIX shell')('the tutorial', () => {
  test('its commands run, and print what it shows', async () => {
    const free = [await serve(() => {}), await serve(() => {})]
    await Promise.all(free.map(({ close }) => close()))
    const page = readFileSync(join(root, 'docs/tutorial.md'), 'utf8').replace(
      /808([01])/g,
      (_, n) => free[n].port,
    )
    install()
    writeFileSync(join(cwd, 'variables'), '')
    writeFileSync(join(cwd, 'bar.mjs'), /```js no-run\n(.*?)```/s.exec(page)[1])

    const expected = []
    const steps = /```sh\n([^`]*)\n```(?:\n\n(.*the bar.*\n\n)?```text\n([^`]*)\n```)?/g
    for (const [, commands, isAtTheBar, shown] of page.matchAll(steps)) {
      const typed = commands
        .replace('PASTE THE DID HERE', () => lastPrinted(/^did:webvh:\S+$/gm))
        .replace("PASTE THE LINK HERE'", () => `${lastPrinted(/^http:\S+\/i\/\S+$/gm)}' --yes`)
      const block = type(typed.replace(/ &$/, ''))
      await until(block, /^Serving|^http:\S+\/i\/\S+\n/m)
      if (!/^(node|anoncreds serve)/.test(typed)) await until(block)
      if (shown) expected.push([isAtTheBar ? running.at(-2) : block, shown])
    }

    const failed = running.filter(({ status }) => status)
    expect(failed).toEqual([
      expect.objectContaining({ status: 1, printed: expect.stringContaining('is revoked') }),
    ])
    expect(expected).toHaveLength(4)
    for (const [block, shown] of expected) {
      await until(block)
      expect(block.printed).toMatch(new RegExp(`^${shown.replaceAll('…', '.*')}$`, 'm'))
    }
  })
})
