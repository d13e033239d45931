// Serves an agent on a SQLite store, and kills itself just before or just after one of its commits.
const { createServer } = require('node:http')
const { DidCommAgent } = require('anoncreds-napi/didcomm')
const { openAt } = require('../store/open')
const { partiesOn } = require('../store/parties')

const { place, url } = JSON.parse(process.argv[2])
const network = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1'] }

/** Counts down at each side of each commit. */
let moments = Infinity
const pass = () => moments-- === 0 && process.kill(process.pid, 'SIGKILL')

openAt(place).then((store) => {
  const commit = store.commit.bind(store)
  store.commit = async (changes) => {
    pass()
    const committed = await commit(changes)
    pass()
    return committed
  }
  const { issuer, verifier } = partiesOn(store)
  const server = createServer(new DidCommAgent({ url, store, issuer, verifier, network }).handler())
  server.listen(0, '127.0.0.1', () => process.send(server.address().port))
  process.on('message', ({ dieAfter = Infinity }) => {
    moments = dieAfter
    process.send('set')
  })
  process.on('disconnect', () => process.exit())
})
