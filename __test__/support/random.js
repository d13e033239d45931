const { createHash } = require('node:crypto')

/** A repeatable source of choices for property tests. */
function seeded(seed) {
  let counter = 0
  const below = (bound) =>
    createHash('sha256').update(`${seed}/${counter++}`).digest().readUIntBE(0, 6) % bound
  return { below, pick: (items) => items[below(items.length)] }
}

module.exports = { seeded }
