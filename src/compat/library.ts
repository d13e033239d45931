// The 49 methods of the official `Anoncreds` interface.
import { type AnoncredsErrorObject, withOfficialErrors } from './error'
import { issuanceMethods, issuanceWork } from './methods/issuance'
import { objectMethods } from './methods/objects'
import { presentingWork } from './methods/presenting'
import { revocationMethods, revocationWork } from './methods/revocation'
import { verifyingWork } from './methods/verifying'
import { w3cMethods } from './methods/w3c'
import type { Work } from './methods/work'
import type { InstalledAnoncredsOr } from './peer-types'
import { isOlderLine } from './shared'

const NO_ERROR = { code: 0, message: null }

const quickMethods = {
  ...objectMethods,
  ...w3cMethods,
  ...issuanceMethods,
  ...revocationMethods,
  /** The release of the official library that this one stands in for. */
  version: (): string => '0.2.3',
  /** Does nothing: this library writes no log. */
  setDefaultLogger: (): void => {},
  /** Always "no error", since each failure is thrown by the call that met it. */
  getCurrentError: () =>
    (isOlderLine ? JSON.stringify(NO_ERROR) : { ...NO_ERROR }) as unknown as AnoncredsErrorObject,
}

/** The calls that take over a millisecond. `/credo` runs them off the event loop. */
export const slowWork = { ...issuanceWork, ...revocationWork, ...presentingWork, ...verifyingWork }

type SlowMethods = {
  [Name in keyof typeof slowWork]: (
    ...options: Parameters<(typeof slowWork)[Name]>
  ) => ReturnType<ReturnType<(typeof slowWork)[Name]>['now']>
}

/** The low-level interface, on handles. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias would put the peer's name in declarations
export interface Anoncreds extends InstalledAnoncredsOr<typeof quickMethods & SlowMethods> {}

type Method<T = unknown> = (options: never) => T

const slowMethods = Object.entries<Method<Work<unknown>>>(slowWork).map(
  ([name, prepare]): [string, Method] => [name, (options) => prepare(options).now()],
)

/** This library behind the official interface. Every call blocks. */
export const library = Object.fromEntries(
  [...Object.entries<Method>(quickMethods), ...slowMethods].map(([name, method]) => [
    name,
    (options: unknown) => withOfficialErrors(() => method((options ?? {}) as never)),
  ]),
) as unknown as Anoncreds
