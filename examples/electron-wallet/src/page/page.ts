// The window. Everything that it shows came from strangers, so it is only ever set as text.
import type { Answer, Bridge, Card, Disclosure, Fields, Question } from '../bridge'

declare const wallet: Bridge

const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T
const [status, cards, panel] = [byId('status'), byId('cards'), byId('question')]
const link = byId<HTMLInputElement>('link')

/** `tag` may have a class, as in `p.note`. */
function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const [name = '', className = ''] = tag.split('.')
  const made = Object.assign(document.createElement(name), { className })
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
const cardView = (card: Card) => element('article.card', ...heading(card), table(card.fields))

function disclosureView(disclosure: Disclosure): HTMLElement {
  const { fields, proven, hidden } = disclosure
  const view = element('article', ...heading(disclosure))
  if (fields.length > 0) view.append(element('div.shown', element('h4', 'They will see'), table(fields)))
  view.append(element('div.proven', element('h4', 'They will learn'), bullets(proven)))
  if (hidden.length > 0)
    view.append(
      element('div.kept', element('h4', 'Values that stay with you'), element('p', hidden.join(', '))),
    )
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
async function waitFor<T>(call: Promise<Answer<T>>): Promise<T | undefined> {
  const submit = byId<HTMLButtonElement>('submit')
  panel.hidden = submit.disabled = true
  say('Working…')
  const answer = await call.finally(() => (submit.disabled = false))
  say(answer.ok ? '' : answer.message, !answer.ok)
  return answer.ok ? answer.value : undefined
}

async function settle(call: Promise<Answer<string>>): Promise<void> {
  const outcome = await waitFor(call)
  await showCards()
  if (outcome) say(outcome)
  link.focus()
}

async function showCards(): Promise<void> {
  const answer = await wallet.list()
  if (!answer.ok) say(answer.message, true)
  else if (answer.value.length === 0)
    cards.replaceChildren(element('p.note', 'None yet. Open a link from an issuer.'))
  else cards.replaceChildren(...answer.value.map(cardView))
}

byId('open').addEventListener('submit', async (event) => {
  event.preventDefault()
  const question = await waitFor(wallet.open(link.value))
  if (!question) return
  link.value = ''
  panel.replaceChildren(...questionView(question))
  panel.hidden = false
  panel.focus()
})
void showCards()
