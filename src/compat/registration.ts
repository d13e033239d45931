import type { Anoncreds } from './library'
import { getRegistered, setRegistered } from './registered'
import { installedOr } from './shared'

type Register = (options: { lib: Anoncreds }) => void

/** Sets the library that the classes call. Loading `/compat` has done so already. */
export const registerAnoncreds = installedOr<Register>('registerAnoncreds', ({ lib }) => setRegistered(lib))

/** The 0.4 line's way to register and find the library. */
export const NativeAnoncreds = installedOr(
  'NativeAnoncreds',
  class NativeAnoncreds {
    static get instance(): Anoncreds {
      return getRegistered() as Anoncreds
    }

    static register(library: Anoncreds): void {
      registerAnoncreds({ lib: library })
    }
  },
)
