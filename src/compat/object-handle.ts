import type { InstalledObjectHandleOr } from './peer-types'
import { NativeAnoncreds } from './registration'
import { installedOr } from './shared'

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
    return NativeAnoncreds.instance.getTypeName({ objectHandle: this as unknown as ObjectHandle })
  }

  /** Frees the object now, instead of leaving it to the garbage collector. */
  clear(): void {
    NativeAnoncreds.instance.objectFree({ objectHandle: this as unknown as ObjectHandle })
  }
}
Object.defineProperty(StandInHandle, 'name', { value: 'ObjectHandle' })

/** A native object's number. The object lives until `clear()`, or until no `ObjectHandle` of it is reachable. */
export const ObjectHandle = installedOr<unknown>('ObjectHandle', StandInHandle) as new (
  handle: number,
) => ObjectHandle
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias would put the peer's name in declarations
export interface ObjectHandle extends InstalledObjectHandleOr<StandInHandle> {}
