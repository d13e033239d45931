import { readAsLegacy } from '../../objects/w3c-credential'
import type { AnyMessage } from '../input/kinds'
import { quoted, timeText } from '../terminal/print'
import { describePresentation } from './presentation'
import { describeRequest } from './request'
import { describeValues } from './wallet'

/** What an object says of itself, and which command would check it. */
export function describeMessage({ kind, object }: AnyMessage): string[] {
  switch (kind) {
    case 'presentation request':
      return describeRequest(object)
    case 'presentation':
      return describePresentation(object)
    case 'credential': {
      const { definitionId, registryId, values } = readAsLegacy(object)
      return [
        `It claims to be of the definition ${quoted(definitionId)}`,
        ...describeValues(values).map((line) => `claims ${line}`),
        registryId === undefined
          ? 'It names no revocation registry.'
          : `It names the registry ${quoted(registryId)}`,
        'Only its holder can check it, with `anoncreds accept`.',
      ]
    }
    case 'credential offer':
      return [
        `It offers a credential of the definition ${quoted(object.definitionId)}`,
        `for the schema ${quoted(object.schemaId)}`,
        'It holds no values. A holder checks and answers it with `anoncreds request`.',
      ]
    case 'credential request':
      return [
        `It asks for a credential of the definition ${quoted(object.definitionId)}`,
        "It holds the holder's link secret only in blinded form. The issuer checks and answers it with `anoncreds issue`.",
      ]
    case 'schema':
      return [
        `${quoted(object.name)}, version ${quoted(object.version)}, names ${quoted(object.issuerId)} as its author.`,
        `Its attributes are ${object.attributes.map(quoted).join(', ')}.`,
      ]
    case 'credential definition':
      return [
        `It is a public key, tagged ${quoted(object.tag)}, that names ${quoted(object.issuerId)} as its issuer.`,
        `Its credentials ${object.revocable ? 'can' : 'cannot'} be revoked, and have the schema ${quoted(object.schemaId)}`,
      ]
    case 'revocation registry':
      return [
        `It names ${quoted(object.issuerId)} as its issuer.`,
        `It has room for up to ${object.size} credentials of the definition ${quoted(object.definitionId)}`,
        `Its tails file has ${object.tailsLength} bytes, and is said to be at ${quoted(object.tailsLocation)}`,
      ]
    case 'registry entry':
      return [
        `It is from an Indy ledger, and names ${quoted(object.registryId)} as its registry.`,
        `It lists ${object.revoked} indexes as revoked and ${object.issued} as issued. Other entries may list more.`,
      ]
    case 'status list': {
      const revoked = object.toJSON().revocationList.filter((entry) => entry === 1).length
      return [
        `It names ${quoted(object.issuerId)} as its issuer, and ${quoted(object.registryId)} as its registry.`,
        `It marks ${revoked} of ${object.size} entries as revoked or not yet issued.`,
        object.timestamp === undefined
          ? 'It has no date.'
          : `It is dated ${timeText(object.timestamp)}; there may be a newer one.`,
      ]
    }
    case 'revocation state':
      return [
        `It is a holder's witness for the status list of ${timeText(object.toJSON().timestamp)}. Keep it private.`,
      ]
    case 'secret':
      return [
        "It looks like a private key, a link secret or a request's blinding data, so it is not shown. Send it to nobody.",
      ]
  }
}
