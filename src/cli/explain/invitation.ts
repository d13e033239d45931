// What a link offers or asks. Its origin comes first, as that is what TLS vouches for.
import type { OpenedAsk, OpenedBase, OpenedOffer } from '../../didcomm'
import type { KeyAudit } from '../../objects'
import { indent, quoted } from '../terminal/print'
import { describeDisclosures, describeValues } from './wallet'

export function describeOffer(offer: Omit<OpenedOffer, 'id'>, key: KeyAudit): string[] {
  const { schemaName, schemaVersion, issuerId, revocable, values } = offer
  return [
    `${sender(offer)} offers a credential:`,
    ...indent([
      `${quoted(`${schemaName} ${schemaVersion}`)} from ${quoted(issuerId)}${revocable ? ', revocable' : ''}`,
      ...indent(describeValues(values)),
      `${key.message}.`,
    ]),
  ]
}

export function describeAsk(ask: Omit<OpenedAsk, 'id'>, selfAttested: Record<string, string>): string[] {
  const { canPresent, disclosures, obstacles } = ask.preview
  return [
    `${sender(ask)} asks for proof, under the title ${quoted(ask.request.toJSON().name)}.`,
    canPresent ? 'The verifier would learn:' : 'The request cannot be answered:',
    ...indent(
      canPresent ? describeDisclosures(disclosures, selfAttested) : obstacles.map(({ message }) => message),
    ),
  ]
}

function sender({ origin, label }: Omit<OpenedBase, 'id'>): string {
  const isNews = label !== undefined && label !== new URL(origin).hostname
  return quoted(origin) + (isNews ? `, which calls itself ${quoted(label)},` : '')
}
