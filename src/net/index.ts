export { HttpClient, type HttpReadOptions } from './client'
export type { NetworkOptions } from './options'
