// Runs agent.py, and makes its calls.
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { join } = require('node:path')
const { createInterface } = require('node:readline')
const { peerPath } = require('../support/outside')

/** ACA-Py keeps its tails files under `home`. */
function startAcaPy(home) {
  const python = peerPath('acapy', 'native', process.platform === 'win32' ? 'Scripts' : 'bin', 'python')
  const child = spawn(python, ['-W', 'ignore', join(__dirname, 'agent.py')], {
    env: { ...process.env, HOME: home, USERPROFILE: home, PYTHONUTF8: '1' },
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  const closed = once(child, 'close')
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  return {
    async call(method, options) {
      child.stdin.write(`${JSON.stringify([method, options])}\n`)
      const { done, value } = await answers.next()
      const { result, error } = done ? { error: 'ACA-Py has stopped' } : JSON.parse(value)
      if (error) throw new Error(error)
      return result
    },
    async stop() {
      child.stdin.end()
      await closed
    },
  }
}

module.exports = { startAcaPy }
