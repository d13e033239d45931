// What a site answers with.

/** @internal */
export interface Reply {
  status: number
  headers: Record<string, string>
  body: string | AsyncIterable<Uint8Array>
}

/** Makes the reply for a path, or gives `undefined` if there is no such object. @internal */
export type Route = () => Promise<Reply | undefined>

/** The `cache-control` of what never changes. @internal */
export const UNCHANGING = 'public, max-age=86400, immutable'

/** @internal */
export function textReply(body: string, caching: string, type = 'application/json'): Reply {
  const length = String(Buffer.byteLength(body))
  return {
    status: 200,
    headers: { 'content-type': type, 'content-length': length, 'cache-control': caching },
    body,
  }
}

/** An object that never changes, as it is. @internal */
export function objectReply(object: { jsonText: string } | undefined): Reply | undefined {
  return object && textReply(object.jsonText, UNCHANGING)
}
