// What the wallet does, with no Electron in it.
import { CombinedLedger, DidWebLedger, DidWebvhLedger, Holder, type Store } from 'anoncreds-napi'
import { DidCommWallet, type OpenedInvitation } from 'anoncreds-napi/didcomm'
import type { Card, Question, Standing } from '../bridge'
import { isInterruption, WalletError } from './errors'
import { cardOf, disclosureOf, obstacleOf } from './wording'

const LOCALHOST = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1', '::1'] }

export class Wallet {
  readonly #holder: Holder
  readonly #links: DidCommWallet
  readonly #standings = new Map<string, Standing>()
  /** The page answers with this one's id alone, so it cannot change what is sent. */
  #pending: Question | undefined

  constructor(options: { store: Store; tailsDirectory: string; allowLocalhost: boolean }) {
    const { store, tailsDirectory } = options
    const network = options.allowLocalhost ? LOCALHOST : {}
    const methods = {
      web: new DidWebLedger({ network }),
      webvh: new DidWebvhLedger({ network, historyStore: store }),
    }
    const ledger = new CombinedLedger({ methods })
    this.#holder = new Holder({ ledger, store, tailsDirectory })
    this.#links = new DidCommWallet({ holder: this.#holder, ledger, store, network })
  }

  async list(): Promise<Card[]> {
    const held = await this.#holder.list()
    return held.map((one) => ({ ...cardOf(one), standing: this.#standings.get(one.credentialId) }))
  }

  async check(): Promise<Card[]> {
    const revocable = (await this.#holder.list()).filter(({ registryId }) => registryId !== undefined)
    await Promise.all(revocable.map(({ credentialId }) => this.#checkOne(credentialId)))
    return this.list()
  }

  async open(url: string): Promise<Question> {
    this.#pending = undefined
    return (this.#pending = await this.#questionOf(await this.#links.open({ url })))
  }

  async approve(id: string): Promise<string> {
    const question = this.#take(id)
    if (question.type === 'request' && question.obstacles.length > 0)
      throw new WalletError('This wallet cannot answer that request.')
    const accepted = await this.#links.accept({ id }).catch((error: unknown) => {
      // The card may be signed already, and another try fetches that same one.
      if (isInterruption(error)) this.#pending ??= question
      throw error
    })
    if (accepted.kind === 'offer') return `${accepted.credential.schemaName} was added.`
    if (accepted.reply !== 'refused') return `Your proof was sent to ${question.site}.`
    throw new WalletError(`Your proof was sent, but ${question.site} did not accept it.`)
  }

  async decline(id: string): Promise<string> {
    this.#take(id)
    await this.#links.decline({ id })
    return 'Declined.'
  }

  /** Waits for the work in hand, so that a card on its way is not lost. */
  async close(): Promise<void> {
    await this.#links.close()
    await this.#holder.close()
  }

  #take(id: string): Question {
    const pending = this.#pending
    if (pending?.id !== id) throw new WalletError('That question is no longer open.')
    this.#pending = undefined
    return pending
  }

  async #checkOne(credentialId: string): Promise<void> {
    try {
      this.#standings.set(
        credentialId,
        (await this.#holder.isRevoked({ credentialId })) ? 'revoked' : 'valid',
      )
    } catch {
      if (this.#standings.get(credentialId) !== 'revoked') this.#standings.set(credentialId, 'unknown')
    }
  }

  async #questionOf(opened: OpenedInvitation): Promise<Question> {
    // The agent's `label` is left out, as anyone can claim any name.
    const about = { id: opened.id, site: new URL(opened.origin).host }
    if (opened.kind === 'offer') {
      const { proven } = await this.#holder.auditKey({ definitionId: opened.definitionId })
      return { ...about, type: 'offer', card: cardOf({ ...opened, keyProven: proven }) }
    }
    const { canPresent, disclosures, obstacles } = opened.preview
    for (const { cause, credentialId } of obstacles)
      if (cause.kind === 'revoked' && credentialId) await this.#checkOne(credentialId)
    return {
      ...about,
      type: 'request',
      purpose: opened.request.toJSON().name,
      disclosures: canPresent ? disclosures.map(disclosureOf) : [],
      obstacles: [...new Set(obstacles.map(obstacleOf))],
    }
  }
}
