// Envelopes, and the keys that seal them. Public keys are base58 text throughout, as envelopes write them.
import type { JobOf } from '../../../binding'
import { native } from '../../support/addon'
import { Ed25519Key } from '../../support/ed25519-key'
import { runInPool, runNow } from '../../support/jobs'
import { toBase58 } from '../../support/multibase'
import type { Address } from './address'
import { type Json, malformed, type Message, parseObject, readMessage, writeMessage } from './message'

export const ENVELOPE_TYPE = 'application/didcomm-envelope-enc'
export const DEFAULT_MESSAGE_BYTES = 2 << 20
/** Up to this size, sealing or opening takes under a millisecond. */
const MOST_BYTES_AT_ONCE = 128 << 10

/** A key of ours, as it is stored. Each serves one exchange. */
export interface OwnKey {
  name: string
  /** The secret, in base64. */
  seed: string
}

/** A message, and the key that provably sealed it. */
export interface Received extends Message {
  sender: string
}

export interface Envelope {
  recipients: string[]
  /** Throws `MALFORMED` unless it opens with the key, and names its sender. */
  open(key: OwnKey): Promise<Received>
}

export function newKey(): OwnKey {
  const key = Ed25519Key.generate()
  return { name: toBase58(key.publicKey), seed: key.exportSeed().toString('base64') }
}

export function seedOf(key: OwnKey): Buffer {
  return Buffer.from(key.seed, 'base64')
}

/** Without a sender, the envelope is anonymous. */
export async function seal(message: Json, recipient: string, sender?: OwnKey): Promise<string> {
  const text = JSON.stringify(message)
  return run(native.didcommSeal(text, recipient, sender && seedOf(sender)), text.length)
}

/** Wraps an envelope once for each of the recipient's mediators, the nearest to the recipient first. */
export async function wrapForMediators(envelope: string, { key, routingKeys }: Address): Promise<string> {
  let to = key
  for (const mediator of routingKeys) {
    envelope = await seal(writeMessage('forward', { to, msg: JSON.parse(envelope) as Json }), mediator)
    to = mediator
  }
  return envelope
}

export async function readEnvelope(bytes: Buffer): Promise<Envelope> {
  const [handle, recipients] = await run(native.didcommParse(bytes), bytes.length)
  const open = async (key: OwnKey) => {
    const [plaintext, sender] = await run(native.didcommOpen(handle, seedOf(key)), bytes.length)
    if (!sender) throw malformed('The envelope is anonymous, so it cannot belong to an exchange')
    return { ...readMessage(parseObject(plaintext.toString(), 'The message')), sender }
  }
  return { recipients, open }
}

async function run<T>(job: JobOf<T>, bytes: number): Promise<T> {
  return bytes <= MOST_BYTES_AT_ONCE ? runNow(job) : runInPool(job)
}
