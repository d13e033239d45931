// A small coverage-guided fuzzer for the targets in TypeScript: `node driver.js TARGET FOLDER SECONDS`.
const { createHash } = require('node:crypto')
const { readdirSync, readFileSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { features, sawSomethingNew } = require('./coverage')
const { readSeeds } = require('../corpus')
const { mutate, pick } = require('./mutate')

const MAX_BYTES = 40_000

/** @param {Buffer} input */
const nameOf = (input) => createHash('sha256').update(input).digest('hex').slice(0, 16)

async function main() {
  const [name, folder, seconds] = process.argv.slice(2)
  /** @type {import('./support').Target} */
  const target = await require(`./targets/${name}`).start()
  /** @type {Buffer[]} */
  const corpus = []
  let executions = 0

  /** @param {Buffer} input */
  async function execute(input) {
    executions++
    try {
      await target(input)
    } catch (error) {
      const path = `${folder}-crash-${nameOf(input)}`
      writeFileSync(path, input)
      throw new Error(`The input in ${path} breaks a promise`, { cause: error })
    }
    if (!sawSomethingNew()) return
    corpus.push(input)
    writeFileSync(join(folder, nameOf(input)), input)
  }

  const seeds = [...readSeeds(name).values()]
  const earlier = readdirSync(folder).map((file) => readFileSync(join(folder, file)))
  for (const input of [...seeds, ...earlier]) await execute(input)
  for (const end = Date.now() + 1000 * Number(seconds); Date.now() < end;) {
    // Honest inputs get a share of their own, as only they reach the last checks.
    let input = pick(pick([seeds, corpus, corpus]))
    for (let changes = pick([1, 1, 1, 2, 4]); changes > 0; changes--) input = mutate(input, pick(corpus))
    await execute(input.subarray(0, MAX_BYTES))
  }
  console.log(`${name}: ${executions} executions, ${features()} features, ${corpus.length} inputs`)
}

main()
