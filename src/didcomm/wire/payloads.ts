// AnonCreds objects inside the messages of issue-credential 2.0 and present-proof 2.0 (Aries RFCs 0453, 0454, 0771).
import { AnonCredsError } from '../../support/errors'
import {
  ISSUING,
  type Json,
  listIn,
  malformed,
  type Message,
  objectIn,
  readAttachment,
  type Thread,
  typeUri,
  writeMessage,
} from './message'

/** How messages label their attachments. Agents that were set up for Indy ledgers may know only `hlindy`, which goes with unqualified Indy ids. */
export type AttachmentFormat = 'anoncreds' | 'hlindy'

export const FORMATS: readonly AttachmentFormat[] = ['anoncreds', 'hlindy']

const PAYLOADS = {
  offer: { list: 'offers~attach', anoncreds: 'credential-offer', hlindy: 'cred-abstract' },
  request: { list: 'requests~attach', anoncreds: 'credential-request', hlindy: 'cred-req' },
  credential: { list: 'credentials~attach', anoncreds: 'credential', hlindy: 'cred' },
  ask: { list: 'request_presentations~attach', anoncreds: 'proof-request', hlindy: 'proof-req' },
  presentation: { list: 'presentations~attach', anoncreds: 'proof', hlindy: 'proof' },
}

type PayloadKind = keyof typeof PAYLOADS

/** An AnonCreds object as JSON text, and the format that it is labelled with. */
export interface Payload {
  format: AttachmentFormat
  text: string
}

/** Whether an id is of the kind that agents demand in an `hlindy` offer. */
export function isIndyDefinition(id: string): boolean {
  return /^\w+:3:CL:/.test(id)
}

function labelOf(kind: PayloadKind, format: AttachmentFormat): string {
  return `${format}/${PAYLOADS[kind][format]}@${format === 'hlindy' ? 'v2.0' : 'v1.0'}`
}

export function writePayload(kind: PayloadKind, { format, text }: Payload, thread?: Thread): Json {
  const id = format === 'hlindy' ? 'indy' : format
  const data = { base64: Buffer.from(text).toString('base64') }
  const fields = {
    formats: [{ attach_id: id, format: labelOf(kind, format) }],
    [PAYLOADS[kind].list]: [{ '@id': id, 'mime-type': 'application/json', data }],
  }
  return writeMessage(kind, fields, thread)
}

/** Of several formats in one message, it takes the first that it knows. */
export function readPayload(kind: PayloadKind, { json }: Message): Payload {
  for (const format of FORMATS) {
    const label = listIn(json.formats)
      .map(objectIn)
      .find((entry) => entry.format === labelOf(kind, format))
    if (!label) continue
    const attachments = listIn(json[PAYLOADS[kind].list]).filter(
      (one) => objectIn(one)['@id'] === label.attach_id,
    )
    if (attachments.length !== 1)
      throw malformed('A format of the message does not name exactly one attachment')
    return { format, text: readAttachment(attachments[0]) }
  }
  throw new AnonCredsError(
    'UNSUPPORTED_PROTOCOL',
    'The message has no attachment in the anoncreds or hlindy format',
  )
}

/** The field of an offer that shows what would be signed. */
export function writePreview(values: Record<string, string>): Json {
  const attributes = Object.entries(values).map(([name, value]) => ({ name, value }))
  return { credential_preview: { '@type': typeUri(`${ISSUING}/credential-preview`), attributes } }
}

export function readPreview({ json }: Message): Record<string, string> {
  const entries = listIn(objectIn(json.credential_preview).attributes).map((attribute) => {
    const { name, value } = objectIn(attribute)
    if (typeof name === 'string' && typeof value === 'string') return [name, value] as const
    throw malformed("An attribute of the offer's preview is not a name and a text")
  })
  const values = Object.fromEntries(entries)
  if (entries.length > 0 && Object.keys(values).length === entries.length) return values
  throw malformed("The offer's preview is empty, or repeats a name")
}
