// The window. Everything that it shows came from strangers, so it is only ever set as text.
import type { Answer, Bridge, Card, Disclosure, Fields, Question, Standing } from '../bridge'

declare const wallet: Bridge

const STANDINGS: Record<Standing, string> = {
  valid: 'Not revoked',
  revoked: 'Revoked',
  unknown: 'Could not check',
}
const KEY_PROVEN = 'The issuer has proven that its key cannot be used to track you.'
const KEY_UNPROVEN = 'The issuer has not proven that its key cannot track you, so you have to trust it.'

const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T
const [status, cards, panel] = [byId('status'), byId('cards'), byId('question')]
const link = byId<HTMLInputElement>('link')
const [submit, check] = [byId<HTMLButtonElement>('submit'), byId<HTMLButtonElement>('check')]

/** `tag` may have classes, as in `p.note`. */
function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const [name = '', ...classes] = tag.split('.')
  const made = Object.assign(document.createElement(name), { className: classes.join(' ') })
  // Marks that turn the direction of writing could make one name read as another.
  made.append(
    ...children.map((child) =>
      typeof child === 'string' ? child.replace(/\p{Bidi_Control}/gu, '\ufffd') : child,
    ),
  )
  return made
}

const table = (fields: Fields) =>
  element('dl', ...fields.flatMap(([name, value]) => [element('dt', name), element('dd', value)]))
const bullets = (lines: string[]) => element('ul', ...lines.map((line) => element('li', line)))
const heading = ({ title, issuer }: Card) => [element('h3', title), element('p.note', `Issued by ${issuer}`)]
const keyNote = ({ keyProven }: Card) =>
  keyProven ? element('p.key', KEY_PROVEN) : element('p.key.unproven', KEY_UNPROVEN)

function cardView(card: Card): HTMLElement {
  const { standing, fields } = card
  const view = element('article.card', ...heading(card), table(fields), keyNote(card))
  if (standing) {
    view.classList.add(standing)
    view.prepend(element('span.standing', STANDINGS[standing]))
  }
  return view
}

function disclosureView(disclosure: Disclosure): HTMLElement {
  const { fields, proven, hidden } = disclosure
  const view = element('article', ...heading(disclosure))
  if (fields.length > 0) view.append(element('div.shown', element('h4', 'They will see'), table(fields)))
  view.append(element('div.proven', element('h4', 'They will learn'), bullets(proven)))
  if (hidden.length > 0)
    view.append(
      element('div.kept', element('h4', 'Values that stay with you'), element('p', hidden.join(', '))),
    )
  view.append(keyNote(disclosure))
  return view
}

function questionView(question: Question): HTMLElement[] {
  const button = (tag: string, label: string, call: Bridge['approve']) =>
    Object.assign(element(tag, label), { onclick: () => settle(call(question.id)) })
  const choices = (yes?: string) =>
    element(
      'footer',
      button('button', 'Decline', wallet.decline),
      ...(yes ? [button('button.primary', yes, wallet.approve)] : []),
    )

  if (question.type === 'offer')
    return [element('h2', `${question.site} offers you a card`), cardView(question.card), choices('Add card')]
  const intro = [
    element('h2', `${question.site} asks for proof`),
    element('p.note', `Its stated purpose: ${question.purpose}`),
  ]
  if (question.obstacles.length > 0)
    return [...intro, element('h4', 'You cannot answer this'), bullets(question.obstacles), choices()]
  const disclosures = question.disclosures.map(disclosureView)
  if (disclosures.length > 1)
    disclosures.push(element('p', 'They will also learn that these cards have one holder.'))
  return [...intro, ...disclosures, choices('Share')]
}

function say(message: string, failed = false): void {
  status.replaceChildren(element(failed ? 'span.failed' : 'span', message))
}

/** Waits for the main process with the controls put away, so that nothing is asked twice. */
async function waitFor<T>(call: Promise<Answer<T>>): Promise<Answer<T>> {
  panel.hidden = submit.disabled = true
  say('Working…')
  const answer = await call.finally(() => (submit.disabled = false))
  showCards(await wallet.list())
  say(answer.ok ? '' : answer.message, !answer.ok)
  return answer
}

async function settle(call: Promise<Answer<string>>): Promise<void> {
  const answer = await waitFor(call)
  if (answer.ok) say(answer.value)
  else if (answer.canRetry) return showPanel()
  link.focus()
}

function showPanel(): void {
  panel.hidden = false
  panel.focus()
}

function showCards(answer: Answer<Card[]>): void {
  if (!answer.ok) return say(answer.message, true)
  check.hidden = answer.value.length === 0
  if (check.hidden) cards.replaceChildren(element('p.note', 'None yet. Open a link from an issuer.'))
  else cards.replaceChildren(...answer.value.map(cardView))
}

async function checkCards(): Promise<void> {
  check.disabled = true
  showCards(await wallet.check().finally(() => (check.disabled = false)))
}

byId('open').addEventListener('submit', async (event) => {
  event.preventDefault()
  const answer = await waitFor(wallet.open(link.value))
  if (!answer.ok) return
  link.value = ''
  panel.replaceChildren(...questionView(answer.value))
  showPanel()
})
check.addEventListener('click', checkCards)
void wallet.list().then(showCards).then(checkCards)
