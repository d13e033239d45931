import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { DidWebLedger, TailsFile } from 'anoncreds-napi'
import { type Costly, KIB, type Limit, MIB, range, repeated } from './case'
import { inFile, makeRegistry, serve } from './world'

// It is internal, so the declarations leave it out.
const { contentHash } = createRequire(__filename)('../../dist/ledger/did-web/content-hash') as {
  contentHash(json: unknown): string
}

interface Site {
  documentBytes?: number
  objectBytes?: number
  idLength?: number
  redirects?: number
  size?: number
  listBytes?: number
  extra?: string
}

/** Resolves a status list, and so a DID document and a registry, from a loopback server whose answers are padded. */
async function resolving(site: Site) {
  const { documentBytes = 0, objectBytes = 0, idLength = 0, listBytes = 0, size = 10, extra = '0' } = site
  let { redirects = 0 } = site
  const origin: string = `http://localhost:${await serve((path) => {
    if (redirects-- > 0) return new URL(path, origin)
    return path.endsWith('did.json') ? document : path.startsWith('/lists') ? list : object
  })}`
  const issuerId = `did:web:${new URL(origin).host.replace(':', '%3A')}`
  const made = (await makeRegistry(2)).registry.toJSON()
  const resource = { ...made, issuerId, value: { ...made.value, maxCredNum: size } }
  const end = `/${contentHash(resource)}`
  const id = `${issuerId}?service=anoncreds&relativeRef=/a`.padEnd(idLength - end.length, 'a') + end

  const service = [{ id: '#anoncreds', serviceEndpoint: origin }]
  const resourceMetadata = { statusListEndpoint: `${origin}/lists` }
  const fields = `"issuerId":"${issuerId}","revRegDefId":"${id}","timestamp":1`
  const [document, object, list] = [
    JSON.stringify({ id: issuerId, service }).padEnd(documentBytes),
    JSON.stringify({ resource, resourceMetadata }).padEnd(objectBytes),
    `{"resource":{${fields},"revocationList":${repeated(size, '0')}},"extra":${extra}}`.padEnd(listBytes),
  ].map((text) => Buffer.from(text))

  const ledger = new DidWebLedger({
    network: {
      lookup: async () => ['127.0.0.1'],
      dangerouslyAllowHttp: true,
      dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
    },
  })
  return async () => (await ledger.getStatusList(id, 1)) ?? { reason: { code: 'absent' } }
}

export const limits: Limit[] = [
  { name: 'did:web id', limit: 2048, past: 'absent', prepare: (idLength) => resolving({ idLength }) },
  { name: 'did:web document', limit: 128 * KIB, prepare: (documentBytes) => resolving({ documentBytes }) },
  { name: 'did:web object', limit: 512 * KIB, prepare: (objectBytes) => resolving({ objectBytes }) },
  {
    name: 'did:web status list',
    limit: 512 * KIB + 4 * MIB,
    prepare: (listBytes) => resolving({ listBytes, size: MIB }),
  },
  {
    name: 'did:web objects, arrays and strings',
    limit: 20_000,
    prepare: (count) => resolving({ extra: repeated(count - 12, '{}') }),
  },
  { name: 'did:web redirects', limit: 3, prepare: (redirects) => resolving({ redirects }) },
  {
    name: 'Bytes in a tails file',
    limit: 2 + 128 * 21,
    past: 'INVALID_TAILS',
    prepare: async (size) => {
      const { registry, tails } = await makeRegistry(10)
      const path = inFile(Buffer.concat([await readFile(tails.path)], size))
      return () => TailsFile.open({ path, registry })
    },
  },
]

export const costly: Costly[] = [
  {
    name: 'Fetch 32 status lists of 1,048,576 entries at once, from one host',
    outcome: 'ok',
    prepare: async () => {
      const fetchList = await resolving({ size: MIB })
      return async () => (await Promise.all(range(32, fetchList)))[0]
    },
  },
  {
    name: 'Fetch a status list of 1,048,576 entries',
    outcome: 'ok',
    prepare: () => resolving({ size: MIB }),
  },
]
