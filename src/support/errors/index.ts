export { AnonCredsError, type ErrorCode } from './anoncreds-error'
