export type { Obstacle, ObstacleCause } from './holder/obstacle'
export { Holder, type PresentOptions } from './holder/holder'
export type { HolderOptions, HolderPolicy } from './holder/options'
export type { Disclosure, Preview, ReferentPreview } from './holder/preview'
export type { Choices } from './holder/questions'
export type { HeldCredential } from './holder/wallet'
export type { ColumnType } from './issuer/csv/cells'
export type { DateOrder } from './issuer/csv/dates'
export type { CsvOffer, CsvOfferOptions } from './issuer/csv/read-offers'
export { Issuer } from './issuer/issuer'
export type {
  IssuedCredential,
  IssuedPage,
  IssuedQuery,
  IssueOptions,
  IssuerDefinition,
  IssuerOptions,
  IssuerSchema,
  OfferContent,
  OfferOptions,
  PublishDefinitionOptions,
  Recovery,
  RevocationTarget,
} from './issuer/types'
export type { CredentialIn, Form, PresentationIn } from './options'
export { Verifier, type VerifierOptions } from './verifier'
