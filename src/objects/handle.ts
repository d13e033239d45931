import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { AnonCredsError } from '../support/errors'

/** Refuses a constructor call from outside the library. @internal */
export function checkHandle(handle: Handle): Handle {
  if (native.isHandle(handle)) return handle
  throw new AnonCredsError(
    'INVALID_ARGUMENT',
    'This class is not made with `new`. Use a static method, such as `create`, `fromJSON` or `import`',
  )
}
