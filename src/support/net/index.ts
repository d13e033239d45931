/** @internal */
export { isTransient } from './failures'
export { type HttpAnswer, HttpClient, type HttpReadOptions, type HttpRequestOptions } from './http-client'
export type { NetworkOptions } from './options'
