// All that crosses between the page and the main process. It is text to display: no key, link secret, signature
// or proof ever does, and no id of an issuer, a key or a card.

/** What the page can ask for. */
export interface Bridge {
  /** The cards as last known. It contacts nobody. */
  list(): Promise<Answer<Card[]>>
  /** The same, after fetching each issuer's list of revoked cards. */
  check(): Promise<Answer<Card[]>>
  /** Fetches what a link offers or asks. Nothing from the wallet is sent until `approve`. */
  open(link: string): Promise<Answer<Question>>
  /** Does what the open question showed, once. Gives a sentence for the user. */
  approve(questionId: string): Promise<Answer<string>>
  decline(questionId: string): Promise<Answer<string>>
}

/** With `canRetry`, the question is still open. */
export type Answer<T> = { ok: true; value: T } | { ok: false; message: string; canRetry?: boolean }

export type Fields = [name: string, value: string][]

/** `'unknown'` means that the issuer could not be asked, which must never look like `'valid'`. */
export type Standing = 'valid' | 'revoked' | 'unknown'

export interface Card {
  title: string
  /** Where the issuer publishes its keys, such as `city.example/town/hall`. */
  issuer: string
  fields: Fields
  /** Whether the issuer's key is proven unable to mark the holder's proofs. */
  keyProven: boolean
  /** Absent until it has been checked, and for a card that cannot be revoked. */
  standing?: Standing
}

/** What the user is asked to agree to. `site` is where the answer would go. */
export type Question = { id: string; site: string } & (
  | { type: 'offer'; card: Card }
  | { type: 'request'; purpose: string; disclosures: Disclosure[]; obstacles: string[] }
)

/** What a verifier would learn from one card, whose `fields` are the values that would be shown. */
export interface Disclosure extends Card {
  /** Facts that would be proven, as sentences. */
  proven: string[]
  /** The attributes whose values would stay here. */
  hidden: string[]
}
