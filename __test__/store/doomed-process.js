// Issues, accepts and revokes until it kills itself. The journal is its caller's memory: a line is added only once
// a call has resolved, and the next run carries on from it.
const { appendFileSync } = require('node:fs')
const { setTimeout: sleep } = require('node:timers/promises')
const { readJournal } = require('./journal')
const { openAt } = require('./open')
const { issueOne, partiesOn } = require('./parties')

const { place, definitionId, journal, death } = JSON.parse(process.argv[2])
const note = (entry) => appendFileSync(journal, `${JSON.stringify(entry)}\n`)

function die() {
  note({ died: true })
  process.kill(process.pid, 'SIGKILL')
}

/** Commits take a small share of the time, so most deaths are aimed at one: before it, within it or just after. */
function aimAtCommit(store) {
  const commit = store.commit.bind(store)
  let count = 0
  store.commit = async (changes) => {
    const isDue =
      changes.some(({ collection }) => collection.startsWith(death.collection)) && count++ === death.skip
    if (isDue && death.when === 'before') die()
    if (isDue && death.when === 'within') dieAt(performance.now() + death.microseconds / 1000)
    const committed = await commit(changes)
    if (isDue) die()
    return committed
  }
}

function dieAt(time) {
  setImmediate(() => (performance.now() < time ? dieAt(time) : die()))
}

async function keepIssuing(parties) {
  for (;;) {
    const { issued, accepted } = readJournal(journal)
    const waiting = issued.find(({ revocationId }) => !accepted.has(revocationId))
    if (waiting) {
      const { request, credential, revocationId } = waiting
      note({ accepted: [revocationId, (await parties.holder.accept({ request, credential })).credentialId] })
    } else note({ issued: await issueOne(parties, definitionId, issued.length) })
  }
}

/** No revocation is asked for twice, which could hide that the first was lost. */
async function keepRevoking({ issuer }) {
  for (;;) {
    const { issued, asked } = readJournal(journal)
    const { revocationId } = issued.find((each, n) => n % 4 !== 3 && !asked.has(each.revocationId)) ?? {}
    if (revocationId) {
      note({ asked: revocationId })
      await issuer.revoke({ revocationId })
      note({ revoked: revocationId })
      if (death.when === 'revoked') die()
    } else await sleep(20)
  }
}

openAt(place).then((store) => {
  if (death.collection) aimAtCommit(store)
  if (death.when === 'any time') setTimeout(die, death.milliseconds)
  const parties = partiesOn(store)
  return Promise.all([keepIssuing(parties), keepRevoking(parties)])
})
