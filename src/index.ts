export { AnonCredsError, type ErrorCode } from './errors'
export * from './store'
export type { LongJobOptions } from './support/jobs'
