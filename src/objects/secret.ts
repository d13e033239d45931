import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { runNow } from '../support/jobs'
import { Redacted } from '../support/redacted'
import { checkHandle } from './handle'

/** A secret behind a native handle. It prints as `[redacted]`, and leaves only through `export()`. */
export abstract class Secret<Json> extends Redacted {
  readonly #handle: Handle

  /** @internal */
  constructor(handle: Handle) {
    super()
    this.#handle = checkHandle(handle)
  }

  /** The secret itself, in the standard wire form. Store it encrypted; JavaScript cannot wipe this copy. */
  export(): Json {
    return JSON.parse(runNow(native.writeObject(this.#handle))) as Json
  }

  /** @internal */
  get handle(): Handle {
    return this.#handle
  }
}
