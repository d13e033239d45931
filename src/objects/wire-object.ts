import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { runNow } from '../support/jobs'
import { checkHandle } from './handle'

/** An immutable protocol object behind a native handle, which the garbage collector frees. */
export abstract class WireObject<Json> {
  readonly #handle: Handle
  #fields?: Json

  /** @internal */
  constructor(handle: Handle) {
    this.#handle = checkHandle(handle)
  }

  /** The standard wire form. */
  toJSON(): Json {
    return JSON.parse(this.jsonText) as Json
  }

  /** @internal */
  get handle(): Handle {
    return this.#handle
  }

  /** @internal */
  get jsonText(): string {
    return runNow(native.writeObject(this.#handle))
  }

  /** The wire form, kept for getters. It is never handed out. @internal */
  protected get fields(): Json {
    return (this.#fields ??= this.toJSON())
  }
}
