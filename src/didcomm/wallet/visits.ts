import { randomUUID } from 'node:crypto'
import { Tickets } from '../../roles/tickets'
import type { Store } from '../../store'
import { digest } from '../../support/digest'
import { AnonCredsError, codeOf } from '../../support/errors'
import { KeyedQueue } from '../../support/keyed-queue'
import { newKey } from '../wire/envelope'
import type { Invitation } from '../wire/invitation'
import type { Json, Message, Thread } from '../wire/message'
import type { Handshake, Line } from './channel'

const VISITS = 'didcomm.visits'
const KEEP_SECONDS = 24 * 3600

/** An invitation that a wallet has opened and not yet finished with. This is a stored format. */
export interface Visit {
  /** The hash of its link, a dot, and a random part. */
  id: string
  /** The hash of the invitation, which tells whether the link still leads to the same one. */
  invitation: string
  label?: string
  line: Line
  /** The connection that is still to be made or confirmed. */
  handshake?: Handshake
  /** The id of the invitation, if the offer or the request came inside it. */
  parentId?: string
  /** The offer or the request. */
  message?: Message
  /** What the person was shown: an offer's values, or the credential for each referent. */
  shown?: Record<string, string>
  /** Our request or presentation, stored before it is sent so that another try sends the same one. */
  answer?: { message: Json; request?: string; chosen?: string }
  /** Stored as soon as it comes, as an agent may not send it twice. */
  credential?: string
}

/** A visit that has been shown to the person. */
export type Opened = Visit & Required<Pick<Visit, 'message' | 'shown'>>

/** A wallet's unfinished visits, one for each link. Work on one link takes turns. */
export class Visits {
  readonly #turns = new KeyedQueue()
  readonly #tickets: Tickets<Visit>

  constructor(private readonly store: Store) {
    this.#tickets = new Tickets(store, VISITS)
  }

  /** Runs the first steps on a new visit, or on the one that an earlier call left for the same invitation. */
  begin<T>(url: string, fetch: () => Promise<Invitation>, work: (visit: Visit) => Promise<T>): Promise<T> {
    const link = digest(url)
    return this.#turns.run(link, async () => {
      const ticket = await this.#tickets.find(link)
      const earlier = ticket?.expired === false ? ticket.value : undefined
      const fresh = await fetch().then(
        (invitation) => newVisit(link, invitation),
        (error: unknown) => {
          // It may be this wallet that used the link up.
          if (earlier && codeOf(error) === 'INVITATION_NOT_OPEN') return earlier
          throw error
        },
      )
      if (fresh.invitation === earlier?.invitation) return work(earlier)
      if (ticket) await this.store.commit([ticket.change(null)])
      return work(fresh)
    })
  }

  /** Runs the last steps of a visit, and forgets it once they succeed. */
  finish<T>(id: string, work: (opened: Opened) => Promise<T>): Promise<T> {
    return this.#turns.run(linkOf(id), async () => {
      const before = await this.#ticket(id)
      if (!before?.value.shown || before.expired) throw notOpen()
      const result = await work(before.value as Opened)
      const after = await this.#ticket(id)
      if (after) await this.store.commit([after.change(null)])
      return result
    })
  }

  async save(visit: Visit): Promise<void> {
    const ticket = await this.#tickets.find(linkOf(visit.id))
    if (!ticket) return this.#tickets.open(linkOf(visit.id), visit, KEEP_SECONDS)
    if (ticket.value.id !== visit.id || !(await this.store.commit([ticket.change(visit)]))) throw notOpen()
  }

  async #ticket(id: string) {
    const ticket = await this.#tickets.find(linkOf(id))
    return ticket?.value.id === id ? ticket : undefined
  }
}

export function threadOf({ message, parentId }: Opened): Thread {
  return { thid: message.threadId, pthid: parentId ?? message.parentId }
}

function newVisit(link: string, invitation: Invitation): Visit {
  const { id, label, party, connect, attached } = invitation
  const thread = { thid: randomUUID(), pthid: id as string }
  return {
    id: `${link}.${randomUUID()}`,
    invitation: digest(JSON.stringify(invitation)),
    label,
    line: { key: newKey(), party, connected: false },
    handshake: connect ? { thread, completeId: randomUUID() } : undefined,
    parentId: attached && id,
    message: attached,
  }
}

function linkOf(id: string): string {
  return id.replace(/(?<=.)\..*/s, '')
}

function notOpen(): AnonCredsError {
  return new AnonCredsError(
    'INVITATION_NOT_OPEN',
    'This wallet has no such invitation open: it is unknown, answered or over a day old',
  )
}
