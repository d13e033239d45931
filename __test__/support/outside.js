// Access to what lives outside the product: test peers, and the test data in ../shared.
const { existsSync, readFileSync } = require('node:fs')
const { createRequire } = require('node:module')
const { join } = require('node:path')

const root = join(__dirname, '..', '..')
const peerPath = (name, ...parts) => join(root, 'peers', name, ...parts)
const vectorPath = (...parts) => join(root, '..', 'shared', 'vectors', ...parts)

/** `describe` if a condition holds; otherwise a stand-in that says what was skipped and runs nothing. */
function describeIf(present, why) {
  if (present) return describe
  return (title) => {
    process.stderr.write(`Skipped "${title}": ${why}.\n`)
    test.skip(`${title} (${why})`, () => {})
  }
}

/** `describe` for tests that need a folder under peers/. CI may not skip them. */
function describeWithPeer(name) {
  const needsPython = existsSync(peerPath(name, 'requirements.txt'))
  const present = existsSync(peerPath(name, needsPython ? 'native' : 'node_modules'))
  if (!present && process.env.CI) throw new Error(`CI needs the peer "${name}"`)
  return describeIf(present, `the peer "${name}" is not installed${needsPython ? '; it needs Python' : ''}`)
}

const requirePeer = (name, module) => createRequire(peerPath(name, 'package.json'))(module)

/** The official wrapper, on the official build. Call it once in a test file. */
function requireOfficial() {
  process.env.LIB_ANONCREDS_PATH = peerPath('official', 'native', 'anoncreds')
  // Its foreign types are named for the whole process, which jest shares between files.
  requirePeer('official', 'koffi').reset()
  return requirePeer('official', '@hyperledger/anoncreds-nodejs')
}

module.exports = {
  root,
  peerPath,
  vectorPath,
  describeIf,
  describeWithPeer,
  describeWithVectors: describeIf(existsSync(vectorPath()), '../shared/vectors is not there'),
  readVector: (...parts) => JSON.parse(readFileSync(vectorPath(...parts), 'utf8')),
  requirePeer,
  requireOfficial,
}
