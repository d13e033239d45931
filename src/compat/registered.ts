// The library that handles and classes call. It is untyped here, because its own type is made from theirs.
import { AnoncredsError } from './error'
import { shared } from './shared'

let registered: unknown

/** Has no effect where the peer is installed, which keeps the library itself. @internal */
export function setRegistered(library: unknown): void {
  registered = library
}

/** @internal */
export function getRegistered(): unknown {
  const library = shared ? shared.anoncreds : registered
  if (library) return library
  throw AnoncredsError.customError({ message: 'No AnonCreds library is registered' })
}
