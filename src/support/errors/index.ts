export { AnonCredsError, type ErrorCode } from './anoncreds-error'
/** @internal */
export { codeOf } from './anoncreds-error'
