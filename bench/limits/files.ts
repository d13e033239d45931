// The SQLite store, and the command's reader of files.
import { readMessages } from '../../dist/cli/input/messages'
import { type Costly, type Growth, type Limit, MIB, names, nested, repeated, using } from './case'
import { inFile, openStore } from './world'

async function storing({ id = 'a', value = '', tags = [] as string[] }) {
  const store = await openStore()
  return async () => {
    await store.commit([{ collection: 'c', id, value, tags }])
    const found = await store.find('c', { tags })
    if (found[0]?.value !== value) throw new Error('The record did not come back')
  }
}

/** It has 7 values, and 11 objects, arrays and strings, before `extra`. */
const schema = (extra = '0') => `{"issuerId":"a","name":"a","version":"1","attrNames":["a"],"extra":${extra}}`
const attached = (extra: string) => `{"data":${schema()},"extra":${extra}}`
const list = (size: number) => `{"issuerId":"a","revocationList":${repeated(size, '0')}}`
const reading = <Size extends unknown[]>(text: (...size: Size) => string) =>
  using((...size: Size) => inFile(text(...size)), readMessages)

export const limits: Limit[] = [
  {
    name: 'Store: bytes of collection and id',
    limit: 2560,
    prepare: (size) => storing({ id: 'a'.repeat(size - 1) }),
  },
  {
    name: 'Store: bytes in a record',
    limit: 32 * MIB,
    prepare: (size) => storing({ value: 'a'.repeat(size) }),
  },
  { name: 'Store: tags', limit: 4096, prepare: (count) => storing({ tags: names(count) }) },
  { name: 'Command: bytes in a file', limit: 32 * MIB, prepare: reading((size) => schema().padStart(size)) },
  { name: 'Command: nesting', limit: 64, prepare: reading((depth) => attached(nested(depth - 1))) },
  {
    name: 'Command: values',
    limit: 1_100_000,
    prepare: reading((count) => attached(repeated(count - 9, '0'))),
  },
  {
    name: 'Command: objects, arrays and strings',
    limit: 100_000,
    prepare: reading((count) => attached(repeated(count - 15, '{}'))),
  },
]

export const costly: Costly[] = [
  {
    name: 'Read a file of 32 MiB of empty objects, in 120 attachments',
    outcome: 'LIMIT_EXCEEDED',
    prepare: reading(() => repeated(120, JSON.stringify(`{"a":${repeated(90_000, '{}')}}`))),
  },
  {
    name: 'Read a file with a fault after 33,000,000 lines',
    outcome: 'MALFORMED',
    prepare: reading(() => `{"a":1,${'\n'.repeat(33_000_000)}"a":2}`),
  },
]

export const growth: Growth[] = [
  {
    name: 'SQLite, write and read: bytes',
    usual: MIB,
    prepare: (size) => storing({ value: 'a'.repeat(size) }),
  },
  { name: 'SQLite, write and search: tags', usual: 400, prepare: (count) => storing({ tags: names(count) }) },
  { name: 'The command, read a list: entries', usual: 100_000, prepare: reading(list) },
]
