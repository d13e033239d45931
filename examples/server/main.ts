// Starts the example site: `npm run example:server`.
import { MemoryStore, SqliteStore } from 'anoncreds-napi'
import { startServer } from './server'

async function main(): Promise<void> {
  const { PORT = '8080', ORIGIN, OPERATOR_TOKEN, STORE_PATH, STORE_PASSPHRASE = '' } = process.env
  const store = STORE_PATH
    ? await SqliteStore.open({ path: STORE_PATH, passphrase: STORE_PASSPHRASE })
    : new MemoryStore()
  const server = await startServer({
    store,
    port: Number(PORT),
    origin: ORIGIN,
    operatorToken: OPERATOR_TOKEN,
  })
  console.log(`Get a card:  ${server.origin}/\nShow it:     ${server.origin}/door`)
  if (!STORE_PATH) console.log('Its keys are in memory, so its cards stop working when it stops.')
  if (ORIGIN && !OPERATOR_TOKEN) console.log('It issues no cards until OPERATOR_TOKEN is set.')

  const stop = () => void server.close().then(() => store.close())
  process.once('SIGINT', stop).once('SIGTERM', stop)
}

main().catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
