// The page that issues a card, and can revoke it again.
import { byId, call, show, showCode, showFailure } from './scan.js'

const form = /** @type {HTMLFormElement} */ (byId('resident'))
const field = (/** @type {string} */ name) => String(new FormData(form).get(name))
const sentences = {
  issued: 'Your card is on its way.',
  accepted: 'The card is in your wallet.',
  declined: 'Your wallet declined the card.',
}
let offerId = ''

form.addEventListener('submit', async (event) => {
  event.preventDefault()
  byId('next').hidden = true
  const resident = { name: field('name'), district: field('district'), age: Number(field('age')) }
  try {
    const code = await call('/cards', resident, field('token'))
    offerId = code.id
    showCode(code, {
      path: `/cards/${offerId}/events`,
      sentences,
      onState: (state) => (byId('next').hidden = state !== 'issued' && state !== 'accepted'),
    })
    byId('scan').scrollIntoView({ block: 'nearest' })
  } catch (error) {
    if (/** @type {{ status?: number }} */ (error).status === 401) byId('token').hidden = false
    showFailure(error)
  }
})

byId('revoke').addEventListener('click', async () => {
  try {
    await call(`/cards/${offerId}/revoke`, {}, field('token'))
    byId('next').hidden = true
    show('revoked', 'The card is revoked. It no longer opens the door.')
  } catch (error) {
    showFailure(error)
  }
})
