// Replays what the fuzzers kept for the parsers in TypeScript. crates/core/tests/fuzz_corpus.rs does so for Rust's.
const { readCorpus, readSeeds } = require('../fuzz/corpus')

describe.each(['bbs', 'did-webvh', 'didcomm', 'export-files', 'jwt-x'])('%s', (name) => {
  let target
  beforeAll(async () => (target = await require(`../fuzz/js/targets/${name}`).start()))

  test('every seed is accepted', async () => {
    for (const [seed, input] of readSeeds(name)) expect([seed, await target(input)]).toEqual([seed, true])
  })

  test('no kept input breaks a promise', async () => {
    const outcomes = new Set()
    for (const input of readCorpus(name)) outcomes.add(await target(input))
    expect(outcomes).toEqual(new Set([true, false]))
  })
})
