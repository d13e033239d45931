// An id is not signed, and one object can have several. An issuer could give each holder its own spelling and know it
// again, in a presentation or in the URL that the wallet fetches, so the wallet uses the spelling that all would use.
import { parseObjectId } from '../../ledger/did-web/ids'
import { SERVICE_NAME } from '../../ledger/did-web/did-document'
import type { CredentialDefinition, PresentationRequest } from '../../objects'
import { qualifyId, unqualifyId } from '../../objects/indy/ids'
import type { Lookup } from '../../objects/lookup'
import { native } from '../../support/addon'
import { nowInSeconds } from '../../support/clock'
import { AnonCredsError } from '../../support/errors'

const INDY_DEFINITION = /^\w{21,44}:3:CL:/
const INDY_NETWORK = /^did:indy:([^/]+):[^/:]+(?:\/|$)/
/** A request may name any number of networks, and each one costs a look-up. */
const MOST_NETWORKS = 4

/** The public objects of one credential. */
export interface CredentialIds {
  schemaId: string
  definitionId: string
  registryId?: string
}

/** Picks spellings of ids. Another spelling is used only if the ledger gives the same object for it. @internal */
export class CommonIds {
  constructor(private readonly lookup: Lookup) {}

  /** The ids to file a new credential under. The schema's id is already fixed by the definition. */
  async toKeep(ids: CredentialIds, definition: CredentialDefinition): Promise<CredentialIds> {
    const { schemaId, definitionId, registryId } = ids
    return {
      schemaId,
      definitionId: await firstThat(webSpellings(definitionId, 'credDef'), definitionId, (id) =>
        this.#hasKey(id, definition),
      ),
      registryId:
        registryId &&
        (await firstThat(webSpellings(registryId, 'revRegDef'), registryId, (id) =>
          this.#isRegistry(id, registryId, nowInSeconds()),
        )),
    }
  }

  /**
   * The ids to name in answer to a request. Indy's are qualified or not as the request has them, or else as the
   * definition has its issuer. `listTime` is given if the registry is to be named.
   */
  async toSend(
    ids: CredentialIds,
    definition: CredentialDefinition,
    request: PresentationRequest,
    listTime: number | undefined,
  ): Promise<CredentialIds | undefined> {
    if (!INDY_DEFINITION.test(unqualifyId(ids.definitionId))) return undefined
    const named = textsIn(request.toJSON()).map((id) => ({ id, unqualified: native.unqualifiedId(id) }))
    const examples = [ids.definitionId, definition.issuerId, ids.schemaId]
      .map(unqualifyId)
      .flatMap((own) => named.filter(({ unqualified }) => unqualified === own).map(({ id }) => id))
    const networks = [...new Set(examples.map(networkOf))].slice(0, MOST_NETWORKS)

    const definitionId = await firstThat(
      [...networks, networkOf(definition.issuerId)].flatMap((network) =>
        onNetwork(ids.definitionId, network),
      ),
      ids.definitionId,
      (id) => this.#hasKey(id, definition),
    )
    const inStyle = (id: string) => onNetwork(id, networkOf(definitionId))
    const { schemaId, registryId } = ids
    return {
      definitionId,
      schemaId: await firstThat(inStyle(schemaId), schemaId, async (id) =>
        Boolean(await this.lookup.schema(id)),
      ),
      registryId:
        registryId === undefined || listTime === undefined
          ? undefined
          : await firstThat(inStyle(registryId), registryId, (id) =>
              this.#isRegistry(id, registryId, listTime),
            ),
    }
  }

  async #hasKey(id: string, { keyFingerprint }: CredentialDefinition): Promise<boolean> {
    return (await this.lookup.definition(id))?.keyFingerprint === keyFingerprint
  }

  async #isRegistry(id: string, knownId: string, at: number): Promise<boolean> {
    const [registry, known] = [await this.lookup.registry(id), await this.lookup.need('registry', knownId)]
    return registry?.tailsHash === known.tailsHash && Boolean(await this.lookup.statusList(id, at))
  }
}

/** The first spelling that passes a test, which `own` is known to pass. Ledgers may throw on ids that they do not know. */
async function firstThat(
  spellings: string[],
  own: string,
  test: (id: string) => Promise<boolean>,
): Promise<string> {
  for (const id of new Set(spellings)) if (id === own || (await test(id).catch(ifCoded(false)))) return id
  return own
}

/** The method's usual id for the content, and then the given service and path without any liberty of URL syntax. */
function webSpellings(id: string, folder: 'credDef' | 'revRegDef'): string[] {
  const parsed = parseObjectId(id)
  if (!parsed) return []
  const spell = (service: string, path: string) => `${parsed.did.id}?service=${service}&relativeRef=${path}`
  return [spell(SERVICE_NAME, `/${folder}/${parsed.hash}`), spell(parsed.service, parsed.relativeRef)]
}

/** It is `undefined` for an unqualified id. */
function networkOf(id: string): string | undefined {
  return INDY_NETWORK.exec(id)?.[1]
}

/** An Indy id as it is spelled on a network, if it can be. */
function onNetwork(id: string, namespace: string | undefined): string[] {
  try {
    return [namespace === undefined ? unqualifyId(id) : qualifyId({ id: unqualifyId(id), namespace })]
  } catch (error) {
    return ifCoded([])(error)
  }
}

function textsIn(json: unknown): string[] {
  if (typeof json === 'string') return [json]
  return typeof json === 'object' && json !== null ? Object.values(json).flatMap(textsIn) : []
}

function ifCoded<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof AnonCredsError) return fallback
    throw error
  }
}
