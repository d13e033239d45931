const { readFileSync } = require('node:fs')

/** What the runs of doomed-process.js have been told so far. */
function readJournal(path) {
  const entries = readFileSync(path, { encoding: 'utf8', flag: 'a+' })
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
  const all = (kind) => entries.flatMap((entry) => (kind in entry ? [entry[kind]] : []))
  return {
    issued: all('issued'),
    /** Credential ids, by revocation id. */
    accepted: new Map(all('accepted')),
    asked: new Set(all('asked')),
    revoked: new Set(all('revoked')),
    deaths: all('died').length,
  }
}

module.exports = { readJournal }
