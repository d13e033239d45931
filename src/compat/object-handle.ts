import type { InstalledObjectHandleOr } from './peer-types'
import { getRegistered } from './registered'
import { installedOr } from './shared'

/** The part of the library that a handle calls. */
interface HandleMethods {
  getTypeName(options: { objectHandle: StandInHandle }): string
  objectFree(options: { objectHandle: StandInHandle }): void
}

const library = () => getRegistered() as HandleMethods

class StandInHandle {
  declare private readonly _handle: number

  constructor(handle: number) {
    this._handle = handle
  }

  get handle(): number {
    return this._handle
  }

  /** What kind of object it stands for. */
  typeName(): string {
    return library().getTypeName({ objectHandle: this })
  }

  /** Frees the object now, instead of leaving it to the garbage collector. */
  clear(): void {
    library().objectFree({ objectHandle: this })
  }
}
Object.defineProperty(StandInHandle, 'name', { value: 'ObjectHandle' })

/** A native object's number. The object lives until `clear()`, or until no `ObjectHandle` of it is reachable. */
export const ObjectHandle = installedOr<unknown>('ObjectHandle', StandInHandle) as new (
  handle: number,
) => ObjectHandle
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias would put the peer's name in declarations
export interface ObjectHandle extends InstalledObjectHandleOr<StandInHandle> {}
