import { AnoncredsError } from './error'
import type { Anoncreds } from './library'
import { installedOr, shared } from './shared'

type Register = (options: { lib: Anoncreds }) => void

let registered: Anoncreds | undefined

/** Sets the library that the classes call. Loading `/compat` has done so already. */
export const registerAnoncreds = installedOr<Register>('registerAnoncreds', ({ lib }) => {
  registered = lib
})

/** The 0.4 line's way to register and find the library. */
export const NativeAnoncreds = installedOr(
  'NativeAnoncreds',
  class NativeAnoncreds {
    static get instance(): Anoncreds {
      const library = shared ? (shared.anoncreds as Anoncreds | undefined) : registered
      if (library) return library
      throw AnoncredsError.customError({ message: 'No AnonCreds library is registered' })
    }

    static register(library: Anoncreds): void {
      registerAnoncreds({ lib: library })
    }
  },
)
