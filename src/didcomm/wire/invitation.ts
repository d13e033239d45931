// Out-of-band invitations (Aries RFC 0434).
import { AnonCredsError } from '../../support/errors'
import { MOST_ENTRIES, multikeyOf, type Party, readServices } from './address'
import {
  HANDSHAKE,
  type Json,
  listIn,
  type Message,
  parseObject,
  readAttachment,
  readMessage,
  typeUri,
  writeMessage,
} from './message'
import { readPeerDid } from './peer-did'

/** Wallets pick their first screen by the code. With `.once`, they drop the connection afterwards. */
const GOALS = {
  offer: { goal_code: 'aries.vc.issue', goal: 'To issue a credential' },
  ask: { goal_code: 'aries.vc.verify.once', goal: 'To check a credential' },
}

export interface Invitation {
  /** Absent for a bare message with a `~service`, which older agents put in links. */
  id?: string
  label?: string
  party: Party
  /** Whether the inviter wants a connection first. */
  connect: boolean
  attached?: Message
}

interface InvitationFields {
  id: string
  kind: keyof typeof GOALS
  label: string
  key: string
  endpoint: string
  /** The first message. Without one, the invitation asks for a connection. */
  attached?: Json
}

export function writeInvitation({ id, kind, label, key, endpoint, attached }: InvitationFields): Json {
  const multikey = multikeyOf(key)
  const recipientKeys = [`did:key:${multikey}#${multikey}`]
  return writeMessage('invitation', {
    '@id': id,
    label,
    ...GOALS[kind],
    accept: ['didcomm/aip1', 'didcomm/aip2;env=rfc19'],
    services: [
      { id: '#inline', type: 'did-communication', recipientKeys, routingKeys: [], serviceEndpoint: endpoint },
    ],
    ...(attached
      ? {
          'requests~attach': [
            { '@id': 'request-0', 'mime-type': 'application/json', data: { json: attached } },
          ],
        }
      : { handshake_protocols: [typeUri(HANDSHAKE)] }),
  })
}

export function readInvitation(text: string): Invitation {
  const message = readMessage(parseObject(text, 'The invitation'))
  const { json } = message
  if (message.kind !== 'invitation') {
    if (json['~service'])
      return { party: readServices([json['~service']]), connect: false, attached: message }
    throw unsupported('The link holds no out-of-band invitation')
  }

  const handshakes = listIn(json.handshake_protocols)
  const connect = handshakes.some((name) => typeof name === 'string' && /\/didexchange\/1\.\w+$/.test(name))
  const [first] = listIn(json['requests~attach'])
  if (!connect && (handshakes.length > 0 || !first))
    throw unsupported(
      'The invitation offers neither DID exchange nor a message to answer without a connection',
    )

  const services = listIn(json.services).slice(0, MOST_ENTRIES)
  const inline = services.filter((service) => typeof service !== 'string')
  return {
    id: message.id,
    label: typeof json.label === 'string' ? json.label : undefined,
    party: inline.length > 0 ? readServices(inline) : readPeerDid(services[0]),
    connect,
    attached: first ? readMessage(parseObject(readAttachment(first), "The invitation's message")) : undefined,
  }
}

function unsupported(message: string): AnonCredsError {
  return new AnonCredsError('UNSUPPORTED_PROTOCOL', message)
}
