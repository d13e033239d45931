// A stand-in for an Ontology node, which shares no code with the product. Its blocks hold several transactions,
// its proofs lead to the newest block, it hides revoked keys, and its contract does not check its caller.
const { createHash } = require('node:crypto')
const { serve } = require('./support')

const CONTRACT = '36bb5c053b6b839c8f6b923fe852f91239b9fccc'
const KEY_TYPES = {
  'P-224': 'EcdsaSecp224r1VerificationKey2019',
  'P-256': 'EcdsaSecp256r1VerificationKey2019',
  'P-384': 'EcdsaSecp384r1VerificationKey2019',
  'P-521': 'EcdsaSecp521r1VerificationKey2019',
  secp256k1: 'EcdsaSecp256k1VerificationKey2019',
  SM2: 'SM2VerificationKey2019',
  Ed25519: 'Ed25519VerificationKey2018',
}

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest()
const print = (hash) => Buffer.from(hash).reverse().toString('hex')
const hex = (text) => Buffer.from(text).toString('hex')
const half = (count) => 2 ** Math.ceil(Math.log2(count) - 1)

/** The tree of RFC 6962, over leaves that are used as they are. */
function rootOf(leaves) {
  if (leaves.length === 1) return leaves[0]
  const split = half(leaves.length)
  return sha256(Buffer.of(1), rootOf(leaves.slice(0, split)), rootOf(leaves.slice(split)))
}

function pathOf(index, leaves) {
  if (leaves.length === 1) return []
  const [left, right] = [leaves.slice(0, half(leaves.length)), leaves.slice(half(leaves.length))]
  return index < left.length
    ? [...pathOf(index, left), rootOf(right)]
    : [...pathOf(index - left.length, right), rootOf(left)]
}

function pairUp(hashes) {
  if (hashes.length === 1) return hashes[0]
  const even = hashes.length % 2 ? [...hashes, hashes.at(-1)] : hashes
  return pairUp(
    Array.from({ length: even.length / 2 }, (_, i) => sha256(sha256(even[2 * i], even[2 * i + 1]))),
  )
}

/** A transaction's hash, and the data that its script pushes. */
function parse(text) {
  const bytes = Buffer.from(text, 'hex')
  const [start, length] = bytes[42] === 0xfd ? [45, bytes.readUInt16LE(43)] : [43, bytes[42]]
  const script = bytes.subarray(start, start + length)
  const pushed = []
  let contract
  for (let at = 0; at < script.length;) {
    const code = script[at++]
    const size = code === 0x4c ? script[at++] : code <= 0x4b ? code : 0
    if (size > 0) pushed.push(script.subarray(at, (at += size)))
    else if (code >= 0x51 && code <= 0x60) pushed.push(Buffer.of(code - 0x50))
    else if (code === 0x67) contract = print(script.subarray(at, (at += 20)))
  }
  return { hash: sha256(sha256(bytes.subarray(0, start + length + 1))), pushed, contract }
}

class Node {
  keys = new Map()
  records = new Map()
  transactions = new Map()
  blocks = [[Buffer.alloc(32)]]
  pool = []
  calls = []
  /** Whether a sent transaction is mined at once, with two empty blocks after it. */
  mining = true
  /** May answer a call in the node's place. */
  intercept = () => undefined

  static async start() {
    const node = new Node()
    const server = await serve(({ url }, body) => {
      const { Data, method = 'sendrawtransaction', params = [Data, 1], id } = JSON.parse(body)
      node.calls.push([method, ...params])
      const special = node.intercept(method, params)
      if (special === 'hang') return undefined
      if (Array.isArray(special)) return special
      const { error = 0, result = '' } = special ?? node[method](...params)
      const isRest = url.startsWith('/api/v1/transaction')
      return [
        200,
        JSON.stringify(
          isRest
            ? { Error: error, Result: result }
            : { desc: error ? 'FAILED' : 'SUCCESS', error, id, jsonrpc: '2.0', result },
        ),
      ]
    })
    return Object.assign(node, server)
  }

  register({ id, publicKey }) {
    this.keys.set(id, [...(this.keys.get(id) ?? []), { publicKey, revoked: false }])
  }

  /** Makes a block of the pool, between two other transactions, and then some more blocks. */
  mine(extraBlocks = 0) {
    const other = (label) => sha256(Buffer.from(`${label}${this.blocks.length}`))
    const hashes = this.pool.splice(0).map((text) => {
      const transaction = parse(text)
      this.#run(transaction, this.records)
      this.transactions.set(print(transaction.hash), { text, height: this.blocks.length })
      return transaction.hash
    })
    this.blocks.push([other('a'), other('b'), ...hashes])
    if (extraBlocks > 0) this.mine(extraBlocks - 1)
  }

  sendrawtransaction(text, preExecute) {
    const transaction = parse(text)
    if (preExecute === 1) {
      const Result = this.#run(transaction, new Map(this.records))
      return Result === undefined
        ? { error: 47001 }
        : { result: { State: 1, Gas: 20000, Result, Notify: [] } }
    }
    this.pool.push(text)
    if (this.mining) this.mine(2)
    return { result: print(transaction.hash) }
  }

  getrawtransaction(hash) {
    return this.transactions.has(hash) ? { result: this.transactions.get(hash).text } : { error: 44001 }
  }

  getblock(height, asJson) {
    if (height >= this.blocks.length || asJson !== 1) return { error: 42002 }
    const leaves = this.blocks.slice(0, height + 1).map(pairUp)
    const Header = { TransactionsRoot: print(leaves[height]), BlockRoot: print(rootOf(leaves)) }
    return { result: { Header, Transactions: this.blocks[height].map((hash) => ({ Hash: print(hash) })) } }
  }

  getmerkleproof(hash) {
    if (!this.transactions.has(hash)) return { error: 42002 }
    const [{ height }, leaves] = [this.transactions.get(hash), this.blocks.map(pairUp)]
    const result = {
      Type: 'MerkleProof',
      TransactionsRoot: print(leaves[height]),
      BlockHeight: height,
      CurBlockRoot: print(rootOf(leaves)),
      CurBlockHeight: leaves.length - 1,
      TargetHashes: pathOf(height, leaves).map(print),
    }
    return { result }
  }

  /** The script's result in hex, or `undefined` if it fails. */
  #run({ pushed, contract }, records) {
    if (contract === undefined) return this.#runNative(pushed)
    if (contract !== CONTRACT) return undefined
    const [method, , id, attester, owner] = pushed
      // An attester is any bytes, which Latin-1 keeps.
      .toReversed()
      .map((bytes, at) => bytes.toString(at === 3 ? 'latin1' : 'utf8'))
    const record = records.get(id)
    if (method === 'GetStatus') {
      const item = (data) => {
        const size = Buffer.byteLength(data)
        return `00${size < 0xfd ? hex([size]) : `fd${hex([size, 0])}`}${hex(data)}`
      }
      return record
        ? `8004${[id, Buffer.from(record.attester, 'latin1'), record.owner].map(item).join('')}${record.live ? '020101' : '0200'}`
        : ''
    }
    if (method === 'Commit' ? record : !record?.live || record.attester !== attester) return '00'
    records.set(id, method === 'Commit' ? { attester, owner, live: true } : { ...record, live: false })
    return '01'
  }

  #runNative(pushed) {
    const id = String(pushed[0])
    const keys = this.keys.get(id)
    if (!keys) return ''
    if (String(pushed.at(-3)) === 'getKeyState') {
      const key = keys[pushed[1].readUIntLE(0, Math.min(pushed[1].length, 4)) - 1]
      return key && hex(key.revoked ? 'revoked' : 'in use')
    }
    if (String(pushed.at(-3)) === 'getPublicKeys')
      return keys.map(({ publicKey }, at) => `${hex([at + 1, 0, 0, 0, 33])}${publicKey.toHex()}`).join('')
    const describe = ({ publicKey, revoked }, position) => {
      const publicKeyHex = publicKey.toHex().slice(publicKey.curve === 'P-256' ? 0 : 4)
      return revoked
        ? []
        : { id: `${id}#keys-${position + 1}`, type: KEY_TYPES[publicKey.curve], publicKeyHex }
    }
    return hex(JSON.stringify({ id, publicKey: keys.flatMap(describe) }))
  }
}

module.exports = { Node, CONTRACT }
