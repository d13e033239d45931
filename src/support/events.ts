// What the library publishes on `node:diagnostics_channel`. No event holds a secret or an attribute's value.
import { channel } from 'node:diagnostics_channel'

/**
 * Published on the channel `anoncreds-napi:call` whenever a call of a role ends.
 *
 * @example
 * import { subscribe } from 'node:diagnostics_channel'
 * subscribe('anoncreds-napi:call', ({ role, call, outcome, durationMs }) => console.log(role, call, outcome, durationMs))
 */
export interface CallEvent {
  /** Who was called, such as `issuer`, `holder` or `verifier`. */
  role: string
  /** The name of the method, such as `issue`. */
  call: string
  /** `ok` for a success, `rejected` for a presentation that did not verify, and `failed` for a call that threw. */
  outcome: 'ok' | 'rejected' | 'failed'
  /** The code of the error, or of the reason for the rejection. */
  code?: string
  /** How long the call took in milliseconds, including the time that it waited. */
  durationMs: number
}

/** Published on the channel `anoncreds-napi:notice` when something happens that an operator should know, but that fails no call. */
export interface NoticeEvent {
  /** Who noticed it, such as `issuer` or `holder`. */
  role: string
  /** A stable name for what happened, such as `cache-not-saved`. */
  notice: string
  /** The code of the error behind it, if there was one. */
  code?: string
  /** The id of the public object that it concerns, if there is one. */
  id?: string
}

/** @internal */
export const callChannel = channel('anoncreds-napi:call')
const noticeChannel = channel('anoncreds-napi:notice')

/** @internal */
export function publishNotice(event: NoticeEvent): void {
  noticeChannel.publish(event)
}
