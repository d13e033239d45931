import * as api from 'anoncreds-napi'
import {
  byName,
  type Costly,
  type Growth,
  type Limit,
  MIB,
  names,
  nested,
  range,
  repeated,
  using,
} from './case'
import { exchange, holderOf, issuerId, keysFor, makeRegistry, requestText, verifying } from './world'

const schema = (fields: object = {}) =>
  JSON.stringify({ issuerId, name: 'a', version: '1', attrNames: ['a'], ...fields })
const withExtra = (text: string, extra: string) => `${text.slice(0, -1)},"extra":${extra}}`
const list = (size: number) => `{"issuerId":"${issuerId}","revocationList":${repeated(size, '0')}}`
const restricted = (restrictions: api.Restrictions) =>
  requestText({ requested_attributes: { a: { name: 'a0', restrictions } } })
const [readSchema, readRequest, readList] = [
  api.Schema.fromJSON,
  api.PresentationRequest.fromJSON,
  api.RevocationStatusList.fromJSON,
]

/** Fills a text up to a number of values. Its strings must hold no comma or bracket. */
const toValues = (count: number) => (text: string) =>
  withExtra(text, repeated(count - text.split(/[,[{]/).length - 1, '0'))

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- The cases reach into JSON that they then break.
const edit = (change: (json: any) => unknown) => (text: string) => {
  const json = JSON.parse(text)
  change(json)
  return JSON.stringify(json)
}

async function definitionWithModulus(bits: number) {
  const { definition } = await keysFor(2)
  return edit((json) => (json.value.primary.n = String((1n << BigInt(bits)) - 1n)))(
    JSON.stringify(definition),
  )
}

const presenting = (attributes: number, request: () => string, value?: string) =>
  using(
    async () => ({ holder: await holderOf(attributes, value), request: request() }),
    ({ holder, request }) => holder.present({ request }),
  )

export const limits: Limit[] = [
  { name: 'Bytes of JSON', limit: 16 * MIB, prepare: using((size) => schema().padEnd(size), readSchema) },
  {
    name: 'Nesting',
    limit: 64,
    prepare: using((depth) => withExtra(schema(), nested(depth - 1)), readSchema),
  },
  { name: 'Values', limit: 100_000, prepare: using((count) => toValues(count)(schema()), readSchema) },
  { name: 'Values in a presentation', limit: 400_000, prepare: (count) => verifying({}, toValues(count)) },
  {
    name: 'Values in a list',
    limit: 1_100_000,
    prepare: using((count) => toValues(count)(list(1)), readList),
  },
  { name: 'Entries in a list', limit: MIB + 1, prepare: using(list, readList) },
  {
    name: 'Entries in a registry',
    limit: MIB,
    prepare: using(async (size) => {
      const { registry } = await makeRegistry(2)
      return edit((json) => (json.value.maxCredNum = size))(JSON.stringify(registry))
    }, api.RevocationRegistryDefinition.fromJSON),
  },
  {
    name: 'Attributes',
    limit: 125,
    prepare: using((count) => schema({ attrNames: names(count) }), readSchema),
  },
  {
    name: 'Bytes in a name',
    limit: 2048,
    prepare: using((size) => schema({ name: 'a'.repeat(size) }), readSchema),
  },
  {
    name: 'Referents',
    limit: 256,
    prepare: using(
      (count) => requestText({ requested_attributes: byName(count, { name: 'a' }) }),
      readRequest,
    ),
  },
  {
    name: 'Predicates',
    limit: 64,
    prepare: using(
      (count) => requestText({ requested_predicates: byName(count, { name: 'a', p_type: '>', p_value: 1 }) }),
      readRequest,
    ),
  },
  {
    name: 'Sets in same_credential',
    limit: 32,
    prepare: using((count) => {
      const sets = names(count).map((referent) => [referent])
      return requestText({ requested_attributes: byName(count, { name: 'a' }), same_credential: sets })
    }, readRequest),
  },
  {
    name: 'Restriction terms',
    limit: 10_000,
    prepare: using((count) => restricted({ schema_name: { $in: names(count) } }), readRequest),
  },
  {
    name: 'Credentials',
    limit: 32,
    within: 'COMMITMENT_MISMATCH',
    prepare: (count) =>
      verifying(
        {},
        edit((json) => {
          json.proof.proofs = range(count, () => json.proof.proofs[0])
          json.identifiers = range(count, () => json.identifiers[0])
        }),
      ),
  },
  {
    name: 'Bytes in a proofValue',
    limit: MIB,
    within: 'MALFORMED_PRESENTATION',
    prepare: (size) =>
      verifying(
        { w3c: true },
        edit((json) => (json.proof.proofValue = 'u'.padEnd(size, 'A'))),
      ),
  },
  {
    name: 'Bytes of revealed values',
    limit: 256,
    // The last of 256 values of 64 KiB is the limit; a group adds one more.
    prepare: (count) => {
      const last = { names: count > 256 ? ['a0', 'a1'] : ['a0'] }
      const request = () => requestText({ requested_attributes: { ...byName(255, { name: 'a0' }), last } })
      return presenting(2, request, 'x'.repeat(MIB / 16))()
    },
  },
  {
    name: 'Bits in a modulus',
    limit: 4096,
    prepare: using(definitionWithModulus, api.CredentialDefinition.fromJSON),
  },
  {
    name: 'Digits in a number',
    limit: 1316,
    within: 'NUMBER_OUT_OF_RANGE',
    past: 'MALFORMED_PRESENTATION',
    prepare: (digits) =>
      verifying(
        {},
        edit((json) => (json.proof.aggregated_proof.c_hash = '9'.repeat(digits))),
      ),
  },
  {
    name: 'Bits in a nonce',
    limit: 512,
    past: 'MALFORMED',
    prepare: using(
      (bits) => edit((json) => (json.nonce = String((1n << BigInt(bits)) - 1n)))(restricted({})),
      readRequest,
    ),
  },
]

/** Objects that each hold one object: the most memory for the least text. */
const tree = (text: string) => withExtra(text, repeated(1630, `${'{"":'.repeat(60)}0${'}'.repeat(60)}`))

/** Makes each sub-proof's `m` as many empty numbers as a `proofValue` has room for. */
const crowdProofs = edit((json) => {
  const [credential] = json.verifiableCredential
  const bytes = Buffer.from(credential.proof.proofValue.slice(1), 'base64url')
  const at = bytes.indexOf('\xa1m\x82', 0, 'latin1') + 2
  const count = 125_000
  const entries = range(count, (index) => `\xa4${index.toString(36).padStart(4)}\x90`).join('')
  const head = Buffer.of(0xdf, 0, 0, 0, 0)
  head.writeUInt32BE(count + 2, 1)
  const crowded = [bytes.subarray(0, at), head, Buffer.from(entries, 'latin1'), bytes.subarray(at + 1)]
  credential.proof.proofValue = `u${Buffer.concat(crowded).toString('base64url')}`
  json.verifiableCredential = range(16, () => credential)
})

/** Six choices of two, which make 64 ways to meet it. */
const alternatives = (padding: number, name = 'bench') => ({
  $and: range(6, () => ({ schema_name: { $in: [name, 'x'.repeat(padding)] } })),
})

export const costly: Costly[] = [
  {
    name: 'Verify 32 credentials, 64 predicates and 256 referents, in W3C form',
    outcome: 'ok',
    prepare: () => verifying({ credentials: 32, predicates: 64, referents: 256, w3c: true }),
  },
  {
    name: 'Verify 20 W3C presentations in turn, each padded with 98,000 objects',
    outcome: 'ok',
    prepare: async () => {
      const verify = await verifying({ w3c: true }, tree)
      return async () => {
        for (let turn = 1; turn < 20; turn++) await verify()
        return verify()
      }
    },
  },
  {
    name: 'Verify a presentation with 16 MiB of the longest numbers',
    outcome: 'LIMIT_EXCEEDED',
    prepare: () =>
      verifying(
        {},
        edit((json) => (json.proof.proofs[0].primary_proof.eq_proof.m = byName(12_500, '9'.repeat(1316)))),
      ),
  },
  {
    name: 'Verify a presentation with 2,000,000 numbers in MessagePack',
    outcome: 'LIMIT_EXCEEDED',
    prepare: () => verifying({ w3c: true }, crowdProofs),
  },
  {
    name: 'Answer 256 groups of 125 names, each with 64 alternatives',
    outcome: 'ok',
    prepare: presenting(125, () =>
      requestText({
        requested_attributes: byName(256, { names: names(125), restrictions: alternatives(150) }),
      }),
    ),
  },
  {
    name: 'Answer 256 referents whose 64 alternatives all find nothing',
    outcome: 'CANNOT_PRESENT',
    prepare: presenting(2, () =>
      requestText({
        requested_attributes: byName(256, { name: 'a0', restrictions: alternatives(150, 'other') }),
      }),
    ),
  },
  {
    name: 'Answer 10,000 options for an attribute whose name has 15 MiB',
    outcome: 'CANNOT_PRESENT',
    prepare: presenting(2, () =>
      restricted({ [`attr::${'x'.repeat(15 * MIB)}::value`]: { $in: names(10_000) } }),
    ),
  },
  {
    name: 'Answer 10,000 terms about a value of 1 MiB',
    outcome: 'CANNOT_PRESENT',
    prepare: presenting(
      2,
      () => restricted(range(10_000, () => ({ 'attr::a0::value': 'y' }))),
      'x'.repeat(MIB),
    ),
  },
  {
    name: 'Answer 256 referents for one value of 1 MiB',
    outcome: 'LIMIT_EXCEEDED',
    prepare: presenting(
      2,
      () => requestText({ requested_attributes: byName(256, { name: 'a0' }) }),
      'x'.repeat(MIB),
    ),
  },
]

export const growth: Growth[] = [
  { name: 'Verify: attributes', usual: 12, prepare: (attributes) => verifying({ attributes }) },
  { name: 'Verify: credentials', usual: 3, prepare: (credentials) => verifying({ credentials }) },
  { name: 'Verify: predicates', usual: 6, prepare: (predicates) => verifying({ predicates }) },
  {
    name: 'Verify in W3C form: credentials, 8 referents each',
    usual: 3,
    prepare: (credentials) => verifying({ credentials, referents: 8 * credentials, w3c: true }),
  },
  {
    name: 'Prove: credentials',
    usual: 3,
    prepare: async (credentials) => (await exchange({ credentials })).present,
  },
  {
    name: 'Answer from a wallet: referents',
    usual: 25,
    prepare: (count) =>
      presenting(12, () => requestText({ requested_attributes: byName(count, { names: names(12) }) }))(),
  },
  {
    name: 'Answer from a wallet: restriction terms',
    usual: 1000,
    prepare: (count) =>
      presenting(2, () =>
        restricted(['bench', ...names(count - 1)].reverse().map((name) => ({ schema_name: name }))),
      )(),
  },
  { name: 'Read a status list: entries', usual: 100_000, prepare: using(list, readList) },
  {
    name: 'Make a registry: entries',
    usual: 1000,
    prepare: async (size) => {
      await keysFor(2, true)
      return () => makeRegistry(size)
    },
  },
]
