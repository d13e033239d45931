// All that crosses between the page and the main process. It is text to display: no key, link secret, signature
// or proof ever does.

/** What the page can ask for. */
export interface Bridge {
  list(): Promise<Answer<Card[]>>
  /** Fetches what a link offers or asks. Nothing from the wallet is sent until `approve`. */
  open(link: string): Promise<Answer<Question>>
  /** Does what the open question showed, once. Gives a sentence for the user. */
  approve(questionId: string): Promise<Answer<string>>
  decline(questionId: string): Promise<Answer<string>>
}

export type Answer<T> = { ok: true; value: T } | { ok: false; message: string }

export type Fields = [name: string, value: string][]

export interface Card {
  title: string
  issuer: string
  fields: Fields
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
