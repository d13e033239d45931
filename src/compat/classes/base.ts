// The files in this folder stand in for the classes of `@hyperledger/anoncreds-shared` where that is not installed,
// and give `/compat` its types.
import type { Anoncreds } from '../library'
import { ObjectHandle } from '../object-handle'
import { NativeAnoncreds } from '../registration'

export type JsonObject = Record<string, unknown>

/** An object behind a handle. */
export class AnoncredsObject {
  handle: ObjectHandle

  constructor(handle: number) {
    this.handle = new ObjectHandle(handle)
  }

  /** The standard wire form, secrets included. */
  toJson(): JsonObject {
    return JSON.parse(lib().getJson({ objectHandle: this.handle })) as JsonObject
  }
}

/** Bytes and their count. No call takes one. */
export class ByteBuffer {
  len: number
  data: Uint8Array

  constructor(options: { len: number; data: Uint8Array }) {
    this.len = options.len
    this.data = options.data
  }

  static fromUint8Array(data: Uint8Array): ByteBuffer {
    return new ByteBuffer({ len: data.length, data })
  }
}

/** @internal */
export function lib(): Anoncreds {
  return NativeAnoncreds.instance
}

/** The argument of the `…FromJson` methods. @internal */
export function asText(json: JsonObject): { json: string } {
  return { json: JSON.stringify(json) }
}

/** Gives the handle of an object, or of JSON that it parses as that class. @internal */
export type Borrow = (
  type: { fromJson(json: JsonObject): AnoncredsObject },
  value: AnoncredsObject | JsonObject,
) => ObjectHandle

/** Runs a call that takes objects or their JSON, and frees afterwards what was parsed for it. @internal */
export function borrowing<T>(call: (borrow: Borrow) => T): T {
  const parsed: ObjectHandle[] = []
  try {
    return call((type, value) => {
      if (value instanceof AnoncredsObject) return value.handle
      const { handle } = type.fromJson(value)
      parsed.push(handle)
      return handle
    })
  } finally {
    parsed.forEach((handle) => handle.clear())
  }
}
