import type { Disclosure, HeldCredential } from '../../roles'
import { indent, quoted } from '../terminal/print'

export function describeValues(values: Record<string, unknown>): string[] {
  return Object.entries(values).map(([name, value]) => `${quoted(name)} = ${quoted(value)}`)
}

export function describeHeld(held: HeldCredential): string[] {
  const revocable = held.registryId === undefined ? '' : ', revocable'
  return [
    `${held.credentialId} ${title(held)}${revocable}`,
    ...indent([...describeValues(held.values), describeKey(held)]),
  ]
}

export function describeDisclosures(
  disclosures: Disclosure[],
  selfAttested: Record<string, string>,
): string[] {
  return [
    ...disclosures.flatMap(({ credential, revealed, withheld, predicates, provesNotRevoked }) => [
      `that you hold ${title(credential)}`,
      ...indent([
        ...describeValues(revealed),
        ...withheld.map((name) => `it has ${quoted(name)}, but not the value`),
        ...predicates.map(({ name, operator, bound }) => `${quoted(name)} ${operator} ${bound}`),
        ...(provesNotRevoked ? ['it is not revoked'] : []),
        describeKey(credential),
      ]),
    ]),
    ...describeValues(selfAttested).map((line) => `in your own words: ${line}`),
  ]
}

function describeKey({ keyProven }: HeldCredential): string {
  return keyProven
    ? "(the issuer's key is proven unable to mark you)"
    : "(the issuer's key is UNPROVEN: you are trusting that it does not mark you)"
}

function title({ schemaName, schemaVersion, issuerId }: HeldCredential): string {
  return `${quoted(`${schemaName} ${schemaVersion}`)} from ${quoted(issuerId)}`
}
