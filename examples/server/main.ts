// Starts the example issuer and verifier: `npm run example:server`.
import { createInterface } from 'node:readline'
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
  console.log(`${server.id} is at ${server.origin}`)
  if (!STORE_PATH) console.log('Its keys are in memory, so its cards stop working when it stops.')
  if (ORIGIN) return

  // On localhost it hands out sample links, so that there is something to paste into the wallet.
  async function printLinks(): Promise<void> {
    const card = await server.offer({ name: 'Ada', district: 'Riverside', age: 28 })
    console.log(`\nGet a card:  ${card.link}\nShow it:     ${(await server.check()).link}`)
    console.log('Each link works once. Press Enter for more.')
  }
  await printLinks()
  createInterface({ input: process.stdin }).on('line', () => printLinks().catch(console.error))
}

main().catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
