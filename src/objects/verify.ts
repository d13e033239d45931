import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkFlag, checkOptions, checkReceived } from '../support/arguments'
import { nowInSeconds } from '../support/clock'
import { AnonCredsError } from '../support/errors'
import { type Abortable, checkSignal, runInPool, runNow, untilAborted } from '../support/jobs'
import { Lookup } from './lookup'
import { Presentation, type PresentationJson } from './presentation'
import { PresentationRequest, readOwnRequest } from './presentation-request'
import type { Resolver } from './resolver'
import { readVerdict, rejected, type VerificationResult } from './verification-result'
import { W3cPresentation } from './w3c-presentation'
import { type Input, isW3c, readInPool } from './wire'

/** The checks that a verifier can add or give up. Each option that starts with `dangerously` weakens what a result means. */
export interface VerificationPolicy {
  /**
   * Rejects a presentation that withholds a requested attribute, with `ATTRIBUTE_WITHHELD`. Without this option such a
   * presentation verifies, and that attribute's `status` is `'withheld'`.
   */
  rejectWithheldAttributes?: boolean
  /**
   * Rejects a non-revocation proof whose `binding` is `'loose'`, with `LOOSE_REVOCATION_PROOF`. Only wallets on this
   * library's default engine make tight ones. A revoked credential then cannot borrow another's revocation part,
   * provided that the issuer added its own randomness to `m2` in every credential of the definition, as this library does.
   */
  requireTightRevocation?: boolean
  /** Accepts readable values that are not the signed ones, for issuers with a private encoding. See `rawProven`. */
  dangerouslyAcceptUnprovenRawValues?: boolean
  /** Accepts the old non-revocation proof, with which a revoked credential can pass (CVE-2024-21670). */
  dangerouslyAcceptLegacyRevocationProofs?: boolean
}

/** What {@link verifyPresentation} takes. */
export interface VerifyPresentationOptions extends VerificationPolicy, Abortable {
  /** The verifier's own copy of its request, never one that came back with the presentation. */
  request: Input<PresentationRequest>
  /** Whatever the holder sent: an object, its JSON or JSON text, in either form. */
  presentation: unknown
  ledger: Resolver
}

/** @internal */
export const POLICY_FIELDS = [
  'dangerouslyAcceptUnprovenRawValues',
  'dangerouslyAcceptLegacyRevocationProofs',
  'rejectWithheldAttributes',
  'requireTightRevocation',
] as const

/**
 * Verifies a presentation, keeping no state: refusing a request that was answered before is up to the caller.
 * A bad presentation is a result. A bad request, or a ledger that cannot be reached, throws.
 *
 * @example
 * const result = await verifyPresentation({ request, presentation, ledger })
 * if (!result.verified) console.log(result.reason.code)
 */
export async function verifyPresentation(options: VerifyPresentationOptions): Promise<VerificationResult> {
  checkOptions(options, ['request', 'presentation', 'ledger', 'signal', ...POLICY_FIELDS])
  const signal = checkSignal(options.signal)
  checkReceived(options, 'presentation')
  const [request, lookup, policy] = [
    readOwnRequest(options.request),
    new Lookup(options.ledger),
    nativePolicy(options),
  ]

  let presentation: Presentation | W3cPresentation
  try {
    const given = options.presentation
    presentation = await (given instanceof W3cPresentation || isW3c(given)
      ? readInPool(W3cPresentation, given)
      : readInPool(Presentation, given))
  } catch (error) {
    if (!(error instanceof AnonCredsError) || error.code === 'INTERNAL' || error.code === 'BUSY') throw error
    return rejected(
      error.code === 'LIMIT_EXCEEDED' ? 'LIMIT_EXCEEDED' : 'MALFORMED_PRESENTATION',
      error.message,
    )
  }

  const identifiers = JSON.parse(runNow(native.presentationIdentifiers(presentation.handle))) as Identifiers
  const resolved = Promise.all([
    resolveEach(
      identifiers.map((ids) => ids.schema_id),
      (id) => lookup.schema(id),
    ),
    resolveEach(
      identifiers.map((ids) => ids.cred_def_id),
      (id) => lookup.definition(id),
    ),
    resolveEach(
      identifiers.flatMap((ids) => ids.rev_reg_id ?? []),
      (id) => lookup.registry(id),
    ),
    resolveLists(identifiers, request, lookup),
  ])
  const [schemas, definitions, registries, { lists, stillInForce }] = await untilAborted(resolved, signal)
  const job = native.verifyPresentation(
    presentation.handle,
    request.handle,
    schemas,
    definitions,
    registries,
    lists,
    JSON.stringify(stillInForce),
    policy,
  )
  return readVerdict(await runInPool(job, { signal }))
}

/** The addon's `verifier::Policy`. @internal */
export function nativePolicy(policy: VerificationPolicy): string {
  const [allowUnprovenRaw, allowLegacyRevocation, rejectWithheld, requireTightRevocation] = POLICY_FIELDS.map(
    (field) => checkFlag(policy[field], field),
  )
  return JSON.stringify({
    allowUnprovenRaw,
    allowLegacyRevocation,
    rejectWithheld,
    requireTightRevocation,
    now: nowInSeconds(),
  })
}

type Identifiers = PresentationJson['identifiers']

async function resolveEach(
  ids: string[],
  get: (id: string) => Promise<{ handle: Handle } | undefined>,
): Promise<[string, Handle][]> {
  const found = await Promise.all([...new Set(ids)].map(async (id) => [id, (await get(id))?.handle] as const))
  return found.filter((entry): entry is [string, Handle] => entry[1] !== undefined)
}

/** The list in force at each proof's timestamp, and at each later start of an interval, to see if it is the same one. */
async function resolveLists(identifiers: Identifiers, request: PresentationRequest, lookup: Lookup) {
  const wanted = new Map<string, { registryId: string; at: number }>()
  for (const { rev_reg_id: registryId, timestamp } of identifiers) {
    if (!registryId || typeof timestamp !== 'number') continue
    for (const at of [timestamp, ...request.intervalStarts.filter((from) => from > timestamp)]) {
      wanted.set(`${at} ${registryId}`, { registryId, at })
    }
  }
  const lists: [string, number, Handle][] = []
  const stillInForce: { registryId: string; at: number; since: number }[] = []
  await Promise.all(
    [...wanted.values()].map(async ({ registryId, at }) => {
      const list = await lookup.statusList(registryId, at)
      if (list) lists.push([registryId, at, list.handle])
      if (list?.timestamp !== undefined) stillInForce.push({ registryId, at, since: list.timestamp })
    }),
  )
  return { lists, stillInForce }
}
