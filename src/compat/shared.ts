// `@hyperledger/anoncreds-shared` is an optional peer. Where it is installed its own classes are used, so that
// `instanceof` and the registration hold for Credo too. Where it is not, the stand-ins take their place.

/** @internal */
export const shared: Partial<Record<string, unknown>> | undefined = load()

/** Whether the installed line is 0.3, whose `getCurrentError` gives text. @internal */
export const isOlderLine = shared !== undefined && !('NativeAnoncreds' in shared)

/** The installed package's export of this name, or else the stand-in. @internal */
export function installedOr<T>(name: string, standIn: T): T {
  return (shared?.[name] as T | undefined) ?? standIn
}

function load(): Record<string, unknown> | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a missing peer must not stop the load
    return require('@hyperledger/anoncreds-shared') as Record<string, unknown>
  } catch (error) {
    if ((error as { code?: string }).code === 'MODULE_NOT_FOUND') return undefined
    throw error
  }
}
