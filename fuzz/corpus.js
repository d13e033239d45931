// A corpus is one text file for each target. Each line is a change to a seed, since inputs are long and differ little:
// the seed's name, how many of its first and last bytes stay, and the base64 of what goes between them.
const { existsSync, readdirSync, readFileSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')

const MAX_FILE_BYTES = 20_000

/** @param {string} target */
const pathOf = (target) => join(__dirname, 'corpus', `${target}.txt`)

/** @param {string} folder */
function readFiles(folder) {
  const names = existsSync(folder) ? readdirSync(folder) : []
  return new Map(names.map((name) => [name, readFileSync(join(folder, name))]))
}

/**
 * A target's seeds, by name.
 * @param {string} target
 */
const readSeeds = (target) => readFiles(join(__dirname, 'seeds', target))

/**
 * A target's seeds, its findings, and every input that was kept.
 * @param {string} target
 */
function readCorpus(target) {
  const seeds = readSeeds(target)
  const lines = existsSync(pathOf(target)) ? readFileSync(pathOf(target), 'utf8').split('\n') : []
  const kept = lines.filter(Boolean).map((line) => {
    const [name, first, last, between] = line.split(',')
    const seed = /** @type {Buffer} */ (seeds.get(name))
    const end = seed.subarray(seed.length - Number(last))
    return Buffer.concat([seed.subarray(0, Number(first)), Buffer.from(between, 'base64'), end])
  })
  return [...seeds.values(), ...readFiles(join(__dirname, 'findings', target)).values(), ...kept]
}

/**
 * Keeps the inputs that are closest to a seed, as many as fit.
 * @param {string} target
 * @param {Buffer[]} inputs
 */
function saveCorpus(target, inputs) {
  const seeds = [...readSeeds(target)]
  /** @type {(left: string, right: string) => number} */
  const byLength = (left, right) => left.length - right.length
  const lines = inputs
    .filter((input) => !seeds.some(([, seed]) => seed.equals(input)))
    .map((input) => seeds.map(([name, seed]) => `${name},${change(seed, input)}\n`).sort(byLength)[0])
  let room = MAX_FILE_BYTES
  const kept = [...new Set(lines)].sort(byLength).filter((line) => (room -= line.length) >= 0)
  writeFileSync(pathOf(target), kept.sort().join(''))
}

/**
 * @param {Buffer} seed
 * @param {Buffer} input
 */
function change(seed, input) {
  const shorter = Math.min(seed.length, input.length)
  let [first, last] = [0, 0]
  while (first < shorter && seed[first] === input[first]) first++
  while (first + last < shorter && seed.at(-1 - last) === input.at(-1 - last)) last++
  return [first, last, input.toString('base64', first, input.length - last)].join(',')
}

module.exports = { readSeeds, readCorpus, saveCorpus }
