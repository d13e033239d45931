// From the library's objects to what a person reads.
import type { Disclosure as HolderDisclosure, HeldCredential, Obstacle } from 'anoncreds-napi'
import type { Card, Disclosure, Fields } from '../bridge'

const COMPARISONS = { '>=': 'at least', '>': 'more than', '<=': 'at most', '<': 'less than' }

type Described = Pick<HeldCredential, 'schemaName' | 'issuerId' | 'values' | 'keyProven'>

export function cardOf({ schemaName, issuerId, values, keyProven }: Described): Card {
  const fields: Fields = Object.entries(values).sort(([one], [other]) => one.localeCompare(other))
  return { title: schemaName, issuer: placeOf(issuerId), fields, keyProven }
}

/** The web address in a DID. Its path stays, as several issuers can share a host. */
function placeOf(issuerId: string): string {
  const [, place] = /^did:(?:web|webvh:[^:]+):(.+)$/.exec(issuerId) ?? []
  return place?.replaceAll(':', '/').replace(/%3A/i, ':') ?? 'an issuer without a web address'
}

export function disclosureOf({
  credential,
  revealed,
  predicates,
  provesNotRevoked,
}: HolderDisclosure): Disclosure {
  return {
    ...cardOf({ ...credential, values: revealed }),
    proven: [
      'You hold this kind of card, from this issuer',
      ...predicates.map(({ name, operator, bound }) => `Your ${name} is ${COMPARISONS[operator]} ${bound}`),
      ...(provesNotRevoked ? ['It is not revoked, and which batch of cards it is in'] : []),
    ],
    hidden: Object.keys(credential.values)
      .filter((name) => !Object.hasOwn(revealed, name))
      .sort(),
  }
}

export function obstacleOf({ cause }: Obstacle): string {
  switch (cause.kind) {
    case 'revoked':
      return 'Your card has been revoked by its issuer.'
    case 'predicate-not-met':
      return `Your ${cause.attribute} does not meet their condition.`
    case 'no-credential':
    case 'missing-attribute':
    case 'restriction-not-met':
      return 'You have no card of the kind that they accept.'
    case 'no-registry':
    case 'no-status-list':
      return 'Your card cannot prove that it is not revoked.'
    default:
      return 'They ask for something that your card cannot prove.'
  }
}
