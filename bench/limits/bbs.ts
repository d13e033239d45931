import { Holder, Issuer, PresentationRequest, Verifier } from 'anoncreds-napi/bbs'
import { byName, type Growth, type Limit, MIB, names, range } from './case'

const keyId = (index = 0) => Buffer.alloc(32, index).toString('base64url')
const createKey = (attributes: string[]) => () => new Issuer().createKey({ attributes })

async function issuing(attributes: number, value: string) {
  const [issuer, holder] = [new Issuer(), new Holder()]
  const key = await issuer.createKey({ attributes: names(attributes) })
  const offer = await issuer.offer({ keyId: key.id })
  const request = await holder.request({ offer })
  return {
    key,
    holder,
    request,
    issue: () => issuer.issue({ offer, request, values: byName(attributes, value) }),
  }
}

export const limits: Limit[] = [
  { name: 'BBS+ attributes', limit: 256, prepare: (count) => createKey(names(count)) },
  { name: 'BBS+ bytes in a name', limit: 256, prepare: (size) => createKey(['a'.repeat(size)]) },
  {
    name: 'BBS+ bytes of values',
    limit: MIB,
    prepare: async (size) => (await issuing(1, 'a'.repeat(size))).issue,
  },
  {
    name: 'BBS+ keys in a request',
    limit: 64,
    prepare: (count) => () =>
      PresentationRequest.create({ from: range(count, (index) => ({ keyId: keyId(index) })) }),
  },
  {
    name: 'BBS+ bytes of context',
    limit: 4096,
    prepare: (size) => () =>
      PresentationRequest.create({ from: { keyId: keyId() }, context: 'a'.repeat(size) }),
  },
  {
    name: 'BBS+ expiresIn',
    limit: 366 * 24 * 3600,
    past: 'INVALID_ARGUMENT',
    prepare: (expiresIn) => () => PresentationRequest.create({ from: { keyId: keyId() }, expiresIn }),
  },
]

export const growth: Growth[] = [
  {
    name: 'BBS+, prove and verify: attributes',
    usual: 25,
    prepare: async (attributes) => {
      const { key, holder, request, issue } = await issuing(attributes, 'a')
      await holder.accept({ request, ...(await issue()) })
      const verifier = new Verifier({ keys: [key] })
      return async () => {
        const request = await verifier.request({ from: { keyId: key.id }, reveal: ['a0'] })
        return verifier.verify({ request, presentation: await holder.present({ request }) })
      }
    },
  },
]
