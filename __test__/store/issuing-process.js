// One of several processes that are the same issuer. It issues its share, and revokes whatever its parent sends.
const { openAt } = require('./open')
const { issueOne, partiesOn } = require('./parties')

async function main({ place, definitionId, count }) {
  const store = await openAt(place)
  const parties = partiesOn(store)
  process.on('message', async ({ revocationId }) => {
    await parties.issuer.revoke({ revocationId })
    process.send({ revoked: revocationId })
  })
  process.on('disconnect', () => parties.issuer.flush().then(() => store.close()))
  for (let number = 0; number < count; number++)
    process.send({ issued: await issueOne(parties, definitionId, number) })
}

main(JSON.parse(process.argv[2]))
