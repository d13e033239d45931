import { registerAnoncreds } from '../compat'
import { AnonCredsError } from '../support/errors'
import { isRecord } from '../support/arguments'
import { offLoop, type SlowCall, suspendingLibrary } from './suspension'
import type { CredoDependencyManager } from './types'

/**
 * The service methods to move off the event loop, with the slow calls that each makes. Up to its last slow call
 * each only reads, or writes what it then finds written. `storeCredential` does its slow part in `legacyToW3cCredential`.
 */
const SLOW_METHODS: Record<string, Record<string, SlowCall[]>> = {
  AnonCredsIssuerService: {
    createCredentialDefinition: ['createCredentialDefinition'],
    createRevocationRegistryDefinition: ['createRevocationRegistryDefinition'],
    createRevocationStatusList: ['createRevocationStatusList'],
    updateRevocationStatusList: ['updateRevocationStatusList'],
    createCredential: ['createCredential'],
  },
  AnonCredsHolderService: {
    createCredentialRequest: ['createCredentialRequest'],
    legacyToW3cCredential: ['processW3cCredential'],
    createProof: ['createOrUpdateRevocationState', 'createPresentation'],
    createW3cPresentation: ['createOrUpdateRevocationState', 'createW3cPresentation'],
  },
  AnonCredsVerifierService: {
    verifyProof: ['verifyPresentation'],
    verifyW3cPresentation: ['verifyW3cPresentation'],
  },
}

const STOCK_VERIFIER = 'AnonCredsRsVerifierService'

/**
 * This is a Credo module that makes the agent's slow AnonCreds work run off the event loop. List it after
 * `AnonCredsModule`.
 *
 * @example
 * modules: { anoncreds: new AnonCredsModule({ anoncreds, registries }), anoncredsNapi: new AnonCredsNapiModule() }
 */
export class AnonCredsNapiModule {
  /** Credo calls this while it builds the agent. */
  register(dependencyManager: CredoDependencyManager): void {
    const tokens = serviceTokens(dependencyManager)
    for (const [serviceName, methods] of Object.entries(SLOW_METHODS)) {
      const token = tokens.find(({ description }) => description === serviceName)
      if (!token) throw misplaced()
      const service = dependencyManager.resolve(token) as Record<
        string,
        Parameters<typeof offLoop>[0] | undefined
      >
      for (const [name, calls] of Object.entries(methods)) {
        const method = service[name]
        // An application's own verifier may check more after the proof, and must get to do so.
        const isStockVerifier = service.constructor?.name === STOCK_VERIFIER && !Object.hasOwn(service, name)
        if (method) service[name] = offLoop(method.bind(service), calls, isStockVerifier)
      }
    }
    registerAnoncreds({ lib: suspendingLibrary })
  }
}

/**
 * The symbols of the services, learnt by letting the agent's `AnonCredsModule` register with a stand-in.
 * Importing them could reach another copy of Credo than the agent's, and its ESM releases cannot always be required.
 */
function serviceTokens({ registeredModules }: CredoDependencyManager): symbol[] {
  const module = Object.values(registeredModules).find(isAnonCredsModule)
  if (!module) throw misplaced()
  const tokens: unknown[] = []
  module.register(new Proxy({}, { get: () => (token: unknown) => void tokens.push(token) }))
  return tokens.filter((token) => typeof token === 'symbol')
}

function isAnonCredsModule(module: unknown): module is { register(manager: object): void } {
  return (
    isRecord(module) &&
    isRecord(module.config) &&
    'registries' in module.config &&
    'tailsFileService' in module.config
  )
}

function misplaced(): AnonCredsError {
  return new AnonCredsError(
    'INVALID_ARGUMENT',
    "AnonCredsNapiModule must come after Credo's AnonCredsModule in `modules`",
  )
}
