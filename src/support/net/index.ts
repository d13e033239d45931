export { HttpClient, type HttpReadOptions } from './http-client'
export type { NetworkOptions } from './options'
