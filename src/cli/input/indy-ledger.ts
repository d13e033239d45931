// An Indy ledger's replies and transactions, which spread an object over fields of their own.
import { isRecord, quote } from '../../support/arguments'
import { malformed } from './text'

type Fields = Record<string, unknown>

/** What an entry of an Indy registry, or a span of entries, changes. */
export interface RegistryChange {
  registryId: string
  issued: number
  revoked: number
}

/** Each type of transaction, and then the queries that read it. */
const SCHEMA = ['101', '107']
const DEFINITION = ['102', '108']
const REGISTRY = ['113', '115']
const REGISTRY_ENTRY = ['114', '116', '117']
const GET_TRANSACTION = '3'

/** The object in an Indy reply or transaction, in the form that the object classes read; `undefined` for other JSON. */
export function fromIndyLedger(json: Fields): Fields | undefined {
  const { op, reason, txn, type, data } = json
  if (op === 'REQNACK' || op === 'REJECT')
    throw malformed(`It is an Indy ledger's refusal: ${quote(typeof reason === 'string' ? reason : op)}`)
  if (isRecord(txn) && isNumeral(txn.type)) {
    const written = fieldsOf(txn.data)
    const isWrapped = SCHEMA.includes(txn.type) || DEFINITION.includes(txn.type)
    return convert(txn.type, fieldsOf(txn.metadata).from, written, isWrapped ? written.data : written)
  }
  if (!isNumeral(type) || !('reqId' in json && 'data' in json)) return undefined
  // The ledger answers for a schema that it lacks with the name and version that were asked.
  if (data === null || (SCHEMA.includes(type) && !fieldsOf(data).attr_names))
    throw malformed("It is an Indy ledger's reply that it has no such object")
  return type === GET_TRANSACTION ? fieldsOf(data) : convert(type, json.dest ?? json.origin, json, data)
}

/** Reads what {@link fromIndyLedger} gives for a registry's entry or delta. */
export function readRegistryChange(text: string): RegistryChange {
  const { revocRegDefId: registryId, value } = JSON.parse(text) as Fields
  const { issued = [], revoked = [] } = fieldsOf(value)
  if (typeof registryId !== 'string' || !Array.isArray(issued) || !Array.isArray(revoked))
    throw malformed("It is an Indy registry's entry, but its registry or its indexes cannot be read")
  return { registryId, issued: issued.length, revoked: revoked.length }
}

function convert(
  type: string,
  issuerId: unknown,
  { ref, tag, signature_type }: Fields,
  data: unknown,
): Fields {
  const content = fieldsOf(data)
  if (SCHEMA.includes(type))
    return { issuerId, name: content.name, version: content.version, attrNames: content.attr_names }
  if (DEFINITION.includes(type))
    return {
      issuerId,
      schemaId: typeof ref === 'number' ? String(ref) : ref,
      type: signature_type,
      tag,
      value: content,
    }
  if (REGISTRY.includes(type) || REGISTRY_ENTRY.includes(type)) return content
  throw malformed(`It is from an Indy ledger, but its type, ${quote(type)}, holds no AnonCreds object`)
}

function isNumeral(value: unknown): value is string {
  return typeof value === 'string' && /^\d+$/.test(value)
}

function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : {}
}
