// Runs histories and prints what happened as JSON: `node __test__/simulation/run.js COUNT [FIRST_SEED] [CHECKOUT]`.
// CHECKOUT is a built copy of the library, by default this one. A seed fixes the calls and the faults, but not how
// the addon's threads interleave.
const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join, resolve } = require('node:path')
const { seeded } = require('../support/random')
const { useVirtualTime } = require('../support/virtual-time')
const { History, Violation } = require('./history')
const { makeOrigin, World } = require('./world')

async function main([count = '1000', first = '0', checkout = join(__dirname, '../..')]) {
  const api = require(resolve(checkout))
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-simulation-'))
  const clock = useVirtualTime()
  const origin = await makeOrigin(api)
  const report = { histories: 0, events: {}, violations: {} }
  const tally = (event) => (report.events[event] = (report.events[event] ?? 0) + 1)
  for (let seed = Number(first); report.histories < Number(count); seed++, report.histories++) {
    const world = await World.from(api, origin, folder)
    const history = new History(world, clock, seeded(`history ${seed}`), tally)
    await history.run().catch((error) => {
      if (!(error instanceof Violation)) throw error
      const kind = (report.violations[error.message] ??= { count: 0, seed, steps: history.log.join(', ') })
      kind.count++
    })
    world.stopAll()
    ;[clock.now, clock.offset] = [clock.now + 60_000, 0]
  }
  rmSync(folder, { recursive: true })
  console.log(JSON.stringify(report, null, 2))
  process.exitCode = Object.keys(report.violations).length > 0 ? 1 : 0
}

main(process.argv.slice(2))
