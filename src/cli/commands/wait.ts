import type { Subcommand } from '../command'
import { createAgent } from '../links/address'
import { awaitEnding } from '../links/ending'
import { storeOption, type StoreOptions } from '../options'
import { withStore } from '../stores'

/** Watching reads only the store, so the agent's address is never used. */
const NO_ADDRESS = 'https://unused.invalid'

export const waitCommand: Subcommand = {
  name: 'wait',
  summary: "wait until one of your links is answered, and print the verdict or the offer's fate",
  arguments: { '<id>': 'as `ask --link` or `offer --link` printed it' },
  options: [storeOption()],
  example: 'anoncreds wait "$id"',
  run: (id: string, options: StoreOptions & { json?: boolean }) =>
    withStore(options, 'existing', (store) =>
      awaitEnding(createAgent({ url: NO_ADDRESS, store }, {}), id, options.json),
    ),
}
