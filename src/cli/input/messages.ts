// Reads the AnonCreds objects in a file, or in a link that is given in its place.
import { isDeepStrictEqual } from 'node:util'
import { type AnyMessage, type Found, type Kind, type ObjectOf, parseFound } from './kinds'
import { malformed, readInput } from './text'
import { findObjects, isLink } from './wrappings'

/** Reads the one object of a kind that a file holds. */
export function readMessage<K extends Kind>(file: string, kind: K): Promise<ObjectOf<K>> {
  return withObjects(file, (found) => {
    const [message, ...others] = parseDistinct(found.filter((one) => one.kind === kind))
    if (!message) throw found[0] ? malformed(`It is a ${found[0].kind}, not a ${kind}`) : lacking(`a ${kind}`)
    if (others.length > 0)
      throw malformed(`It holds ${others.length + 1} objects. Save the one that you mean by itself`)
    return message.object as ObjectOf<K>
  })
}

/** Reads every object that a file holds, whatever its kind. There is at least one. */
export function readMessages(file: string): Promise<AnyMessage[]> {
  return withObjects(file, (found) => {
    if (found.length === 0) throw lacking('an AnonCreds object')
    return parseDistinct(found)
  })
}

async function withObjects<T>(file: string, read: (found: Found[]) => T): Promise<T> {
  return isLink(file) ? read(findObjects(file)) : readInput(file, (text) => read(findObjects(text)))
}

/** An agent's record often holds an object twice: in the message that carried it, and decoded beside that. */
function parseDistinct(found: Found[]): AnyMessage[] {
  const messages = found.map(parseFound)
  if (messages.length < 2) return messages
  const contents = messages.map((message): unknown => JSON.parse(JSON.stringify(message)))
  return messages.filter(
    (_, at) => contents.findIndex((other) => isDeepStrictEqual(other, contents[at])) === at,
  )
}

function lacking(wanted: string) {
  return malformed(`It is JSON, but not ${wanted}, nor a message, a reply or a record that holds one`)
}
