// The page behind the age check. The server decides who is let in; this page only shows what it is given.
import { byId, call, show, showCode, showFailure } from './scan.js'

const WELCOME = 'Welcome in.'
const sentences = {
  verified: WELCOME,
  rejected: 'That proof was not accepted.',
  declined: 'Your wallet declined, and shared nothing.',
}

/** Shows what is behind the door, if this browser has been let in. */
async function enter() {
  const { tonight } = await call('/inside')
  if (!tonight) return false
  show('verified', WELCOME)
  byId('tonight').textContent = tonight
  byId('tonight').hidden = byId('next').hidden = false
  return true
}

async function ask() {
  byId('tonight').hidden = byId('next').hidden = true
  showCode(await call('/checks', {}), {
    path: '/checks/events',
    sentences,
    onState(state, done) {
      byId('next').hidden = !done
      if (state === 'verified') enter().catch(fail)
    },
  })
}

/** @param {unknown} error */
function fail(error) {
  showFailure(error)
  byId('next').hidden = false
}

byId('again').addEventListener('click', () => ask().catch(fail))
enter()
  .then((isInside) => (isInside ? undefined : ask()))
  .catch(fail)
