const { spawnSync } = require('node:child_process')
const { native } = require('../dist/support/addon')
const { runInPool, runNow } = require('../dist/support/jobs')
const { root } = require('./support/outside')

const internal = expect.objectContaining({ code: 'INTERNAL', message: expect.not.stringContaining('secret') })

test('a panic becomes a coded error, on either kind of thread', async () => {
  expect(() => runNow(native.panicForTest('secret'))).toThrow(internal)
  await expect(runInPool(native.panicForTest('secret'))).rejects.toEqual(internal)
})

test('a panic prints nothing, and the process then exits by itself', () => {
  const script = `require('./binding').panicForTest('secret').start().catch(() => console.log('caught'))`
  const run = spawnSync(process.execPath, ['-e', script], { cwd: root, encoding: 'utf8' })
  expect(run).toMatchObject({ status: 0, stdout: 'caught\n', stderr: '' })
})
