// What the targets in TypeScript share.
const assert = require('node:assert')
const { AnonCredsError } = require('anoncreds-napi')

/**
 * Throws if an input breaks a promise, and tells whether it was accepted to the end.
 * @typedef {(input: Buffer) => Promise<boolean>} Target
 */

/**
 * The result of some work, or undefined if it is refused with one of these codes. Any other error is a fault.
 * @template T
 * @param {string[]} codes
 * @param {() => T | Promise<T>} work
 * @returns {Promise<T | undefined>}
 */
async function unlessRefused(codes, work) {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof AnonCredsError && codes.includes(error.code))) throw error
    checkMessage(error.message)
  }
}

/** @param {string} message */
function checkMessage(message) {
  assert(message.length < 4096 && !/\p{C}/u.test(message), `Unfit for a log: ${JSON.stringify(message)}`)
}

/**
 * One target out of several. An input is the name of one, a line break, and what that one gets.
 * @param {Record<string, Target>} targets
 * @returns {Target}
 */
function byKind(targets) {
  return async (input) => {
    const end = input.indexOf('\n')
    const kind = input.toString('latin1', 0, end)
    return Object.hasOwn(targets, kind) && targets[kind](input.subarray(end + 1))
  }
}

/**
 * @param {Buffer} input
 * @returns {any} Anything that JSON can hold, or undefined.
 */
function parseJson(input) {
  try {
    return JSON.parse(input.toString())
  } catch {
    return undefined
  }
}

/**
 * JSON text that does not depend on the order of fields.
 * @param {unknown} json
 */
function canonical(json) {
  return JSON.stringify(json, (_, value) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
      : value,
  )
}

/**
 * A module that the package does not export.
 * @param {string} path
 */
const internal = (path) => require(`../../dist/${path}`)

module.exports = { internal, unlessRefused, checkMessage, byKind, parseJson, canonical }
