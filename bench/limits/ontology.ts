import * as ont from 'anoncreds-napi/ontology'
import { type Costly, type Growth, KIB, type Limit, MIB, names, nested, range, repeated, using } from './case'
import { serve } from './world'

const [url, hash] = ['https://issuer.example/revoked', '0'.repeat(64)]
const segment = (json: string) => Buffer.from(json).toString('base64url')

function signToken(claims: ont.JsonObject, id?: string) {
  const identity = ont.Identity.generate()
  return ont.Token.sign({
    identity,
    subject: identity.id,
    context: url,
    claims,
    id,
    revocation: { type: 'none' },
  })
}

function signList(revoked: ont.RevokedCredential[], at = url) {
  return ont.RevocationList.sign({ identity: ont.Identity.generate(), url: at, revoked })
}

const defaultIds = (count: number) => range(count, () => ({ id: hash, revokedAt: 1_700_000_000 }))
const signedList = async (count: number) => String(await signList(defaultIds(count)))

/** Reading checks no signature, so this needs none. Its payload has 10 objects, arrays and strings beside `extra`. */
function unsignedList(extra: string): string {
  const header = segment('{"alg":"ES256","typ":"ont-revocation-list-1","kid":"a"}')
  return `${header}.${segment(`{"iss":"a","url":"a","iat":1,"exp":1,"revoked":[],"extra":${extra}}`)}.`
}

/** A node that gives this answer to any call. */
async function askNode(reply: string) {
  const body = Buffer.from(reply)
  const chain = new ont.RpcChain({ url: `http://127.0.0.1:${await serve(() => body)}` })
  return () => chain.getTransaction({ hash })
}
const absent = (extra = '0') => `{"error":44001,"extra":${extra}}`

function transaction(bytes: number, signers: number): string {
  const length = Buffer.alloc(4)
  const script = bytes - 49 - 2 * signers
  length.writeUInt32LE(script)
  const end = Buffer.of(0, signers, ...Buffer.alloc(2 * signers))
  const parts = [Buffer.of(0, 0xd1), Buffer.alloc(40), Buffer.of(0xfe), length, Buffer.alloc(script), end]
  return Buffer.concat(parts).toString('hex')
}

export const limits: Limit[] = [
  {
    name: 'Ontology token',
    limit: 256 * KIB,
    within: 'MALFORMED',
    prepare: using((size) => 'A'.repeat(size), ont.Token.parse),
  },
  {
    name: 'Ontology nesting',
    limit: 32,
    prepare: using((depth) => unsignedList(nested(depth)), ont.RevocationList.parse),
  },
  {
    name: 'Ontology objects, arrays and strings',
    limit: 520_000,
    prepare: using((count) => unsignedList(repeated(count - 11, '{}')), ont.RevocationList.parse),
  },
  {
    name: 'Ontology credential id',
    limit: 255,
    past: 'INVALID_ARGUMENT',
    prepare: (size) => () => signToken({}, 'a'.repeat(size)),
  },
  {
    name: 'Ontology nodes in a proof',
    limit: 64,
    prepare: (count) => () =>
      ont.MerkleProof.fromJSON({
        Type: 'MerkleProof',
        TxnHash: hash,
        ContractAddr: hash.slice(24),
        BlockHeight: 1,
        MerkleRoot: hash,
        Nodes: range(count, () => ({ Direction: 'Left', TargetHash: hash })),
      }),
  },
  {
    name: 'Ontology revocation list',
    limit: 16 * MIB,
    prepare: using((size) => unsignedList('0').padEnd(size, 'A'), ont.RevocationList.parse),
  },
  {
    name: "Ontology list's URL",
    limit: 2048,
    past: 'INVALID_ARGUMENT',
    prepare: (size) => () => signList([], url.padEnd(size, 'a')),
  },
  {
    name: "Ontology node's answer",
    limit: 16 * MIB,
    past: 'CHAIN_ERROR',
    prepare: (size) => askNode(absent().padEnd(size)),
  },
  {
    name: 'Ontology transaction',
    limit: MIB,
    prepare: using((size) => transaction(size, 1), ont.Transaction.fromHex),
  },
  {
    name: 'Ontology signers',
    limit: 16,
    past: 'MALFORMED',
    prepare: using((count) => transaction(MIB, count), ont.Transaction.fromHex),
  },
  {
    name: 'Ontology keys of one ID',
    limit: 256,
    prepare: async (count) => {
      const [chain, identity] = [new ont.EmbeddedChain(), ont.Identity.generate()]
      await chain.register({ identity })
      const add = () => chain.addKey({ identity, publicKey: ont.Identity.generate().privateKey.publicKey })
      for (let keys = 1; keys < count - 1; keys++) await add()
      return add
    },
  },
]

export const costly: Costly[] = [
  {
    name: 'Read an Ontology list of 129,000 ids',
    outcome: 'ok',
    prepare: using(() => signedList(129_000), ont.RevocationList.parse),
  },
  {
    name: 'Read an Ontology list with 519,000 different names',
    outcome: 'ok',
    prepare: using(() => unsignedList(`{"${names(519_000).join('":0,"')}":0}`), ont.RevocationList.parse),
  },
  {
    name: "Read a node's answer of 16 MiB of empty objects",
    outcome: 'CHAIN_ERROR',
    prepare: () => askNode(absent(repeated(5_500_000, '{}'))),
  },
]

export const growth: Growth[] = [
  {
    name: 'Read an Ontology token: claims',
    usual: 1000,
    // `JSON.parse` alone takes about 18 times as long for ten times the names in one object.
    mostRatio: 40,
    prepare: using(
      async (count) => String(await signToken(Object.fromEntries(names(count).map((name) => [name, name])))),
      ont.Token.parse,
    ),
  },
  { name: 'Read an Ontology list: ids', usual: 12_000, prepare: using(signedList, ont.RevocationList.parse) },
]
