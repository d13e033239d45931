// The routes for clients without DIDComm.
import type { IncomingMessage } from 'node:http'
import { AnonCredsError, type CredentialRequestJson, type ErrorCode } from 'anoncreds-napi'
import { HttpError, readJson, requireToken } from './http'
import type { PlainExchanges } from './plain-exchanges'
import { residentOf } from './resident'

/** The library's codes for what a wallet can get wrong. Any other failure is ours, and its message stays here. */
const WALLET_FAULTS: ErrorCode[] = [
  'INVALID_ARGUMENT',
  'MALFORMED',
  'LIMIT_EXCEEDED',
  'MISMATCH',
  'INVALID_REQUEST',
  'OFFER_NOT_OPEN',
]

export async function routePlain(
  { plain, origin, operatorToken }: { plain: PlainExchanges; origin: string; operatorToken?: string },
  request: IncomingMessage,
): Promise<object> {
  const path = request.url ?? ''
  const key = /[0-9a-f-]{36}/.exec(path)?.[0] ?? ':id'
  const linkTo = (folder: string, id: string) => ({ id, link: `${origin}/${folder}/${id}` })
  if (path.startsWith('/operator/')) requireToken(request, operatorToken)
  try {
    switch (`${request.method} ${path.replace(key, ':id')}`) {
      case 'GET /offers/:id':
        return await plain.showOffer(key)
      case 'POST /offers/:id':
        return await plain.issue(key, (await readJson(request)).request as CredentialRequestJson)
      case 'GET /checks/:id':
        return await plain.showCheck(key)
      case 'POST /checks/:id':
        return await plain.verify(key, (await readJson(request)).presentation)
      case 'POST /operator/offers':
        return linkTo('offers', await plain.createOffer(residentOf(await readJson(request))))
      case 'POST /operator/offers/:id/revoke':
        return await plain.revoke(key)
      case 'POST /operator/checks':
        return linkTo('checks', await plain.createCheck())
      case 'GET /operator/checks/:id':
        return await plain.resultOf(key)
      default:
        throw new HttpError(404, 'There is nothing here')
    }
  } catch (error) {
    const isWalletFault = error instanceof AnonCredsError && WALLET_FAULTS.includes(error.code)
    throw isWalletFault ? new HttpError(400, error.message) : error
  }
}
