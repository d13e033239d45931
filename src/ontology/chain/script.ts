// The NeoVM scripts that call the attestation contract and the native ONT ID contract.
import { checkOptions } from '../../support/arguments'
import { checkHex, fromReversedHex, fromUtf8, hasCode, malformed, Reader, toReversedHex } from '../bytes'
import { checkCredentialId, checkOntId, readAttester, writeAttester } from '../ids'
import { checkChoice } from '../schemes'

const PUSH0 = 0x00
const PUSHBYTES75 = 0x4b
const PUSHDATA1 = 0x4c
const PUSHDATA2 = 0x4d
const PUSH1 = 0x51
const APPCALL = 0x67
const SYSCALL = 0x68
const PACK = 0xc1
const START_STRUCT = Buffer.from('00c66b', 'hex')
const APPEND_TO_STRUCT = Buffer.from('6a7cc8', 'hex')
const END_STRUCT = Buffer.from('6c', 'hex')
const ONT_ID_CONTRACT = Buffer.from('03'.padStart(40, '0'), 'hex')

/**
 * This is a call that changes the attestation contract's record of a credential. The `attester` is an ONT ID, or
 * the Base58 address that the Python SDK commits in its place.
 */
export type ContractCall =
  | { method: 'Commit'; contract: string; credentialId: string; attester: string; owner: string }
  | { method: 'Revoke'; contract: string; credentialId: string; attester: string }

/** @internal */
export function callScript(call: ContractCall): Buffer {
  checkChoice(call?.method, 'call.method', ['Commit', 'Revoke'])
  const args = [checkCredentialId(call.credentialId), writeAttester(call.attester)]
  if (call.method === 'Revoke') {
    checkOptions(call, ['method', 'contract', 'credentialId', 'attester'], 'call')
  } else {
    checkOptions(call, ['method', 'contract', 'credentialId', 'attester', 'owner'], 'call')
    args.push(checkOntId(call.owner, 'owner'))
  }
  return invoke(call.contract, call.method, args)
}

/** @internal */
export function statusScript(contract: string, credentialId: string): Buffer {
  return invoke(contract, 'GetStatus', [checkCredentialId(credentialId)])
}

/** A query of the ONT ID contract. @internal */
export function identityScript(
  method: 'getKeyState' | 'getDocumentJson',
  id: string,
  index?: number,
): Buffer {
  const fields = index === undefined ? [push(id)] : [push(id), pushInteger(index)]
  return Buffer.concat([
    START_STRUCT,
    ...fields.flatMap((field) => [field, APPEND_TO_STRUCT]),
    END_STRUCT,
    push(method),
    push(ONT_ID_CONTRACT),
    Buffer.of(PUSH0, SYSCALL),
    push('Ontology.Native.Invoke'),
  ])
}

/** The call, if the script is one Commit or Revoke and nothing else: more code could skip it or change it. @internal */
export function readCall(script: Buffer): ContractCall | undefined {
  try {
    const reader = new Reader(script)
    const args: Buffer[] = []
    while (args.length < 3 && (reader.peek() ?? PUSH1) <= PUSHDATA2) args.unshift(readPush(reader))
    if (reader.integer() !== PUSH1 - 1 + args.length || reader.integer() !== PACK) return undefined
    const method = fromUtf8(readPush(reader), 'The method')
    if (reader.integer() !== APPCALL) return undefined
    const contract = toReversedHex(reader.bytes(20))
    const [credentialId, attester, owner] = args.map((bytes, index) =>
      index === 1 ? readAttester(bytes) : fromUtf8(bytes, 'An argument'),
    )
    if (!reader.done || credentialId === undefined || attester === undefined) return undefined
    if (method === 'Commit' && owner !== undefined) return { method, contract, credentialId, attester, owner }
    return method === 'Revoke' && owner === undefined
      ? { method, contract, credentialId, attester }
      : undefined
  } catch (error) {
    if (hasCode(error, 'MALFORMED')) return undefined
    throw error
  }
}

/** Pushes up to 255 bytes, which holds every id and signature. @internal */
export function push(data: Uint8Array | string): Buffer {
  const bytes = Buffer.from(data)
  return Buffer.concat([
    bytes.length <= PUSHBYTES75 ? Buffer.of(bytes.length) : Buffer.of(PUSHDATA1, bytes.length),
    bytes,
  ])
}

/** @internal */
export function readPush(reader: Reader): Buffer {
  const code = reader.integer()
  if (code > PUSHDATA2) throw malformed('A script has code where data should be')
  return reader.bytes(code <= PUSHBYTES75 ? code : reader.integer(code === PUSHDATA1 ? 1 : 2))
}

function invoke(contract: string, method: string, args: (string | Buffer)[]): Buffer {
  const address = fromReversedHex(checkHex(contract, 'contract', 20))
  return Buffer.concat([
    ...args.map(push).reverse(),
    pushInteger(args.length),
    Buffer.of(PACK),
    push(method),
    Buffer.of(APPCALL),
    address,
  ])
}

/** A positive integer: an opcode of its own, or eight little-endian bytes, as the TypeScript SDK writes it. */
function pushInteger(value: number): Buffer {
  if (value < 16) return Buffer.of(PUSH1 - 1 + value)
  const bytes = Buffer.alloc(8)
  bytes.writeUInt32LE(value)
  return push(bytes)
}
