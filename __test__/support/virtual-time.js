// A clock that the library's own waiting moves on, so that a second between two status lists costs nothing.
const timers = require('node:timers/promises')

/** Replaces `Date.now` and the library's `sleep`. `clock.now` and `clock.offset` are milliseconds, and can be set. */
function useVirtualTime() {
  const real = { now: Date.now, sleep: timers.setTimeout }
  const clock = {
    // A whole second, so that a seeded run meets the same boundaries each time.
    now: Math.ceil(Date.now() / 1000) * 1000,
    offset: 0,
    restore() {
      ;[Date.now, timers.setTimeout] = [real.now, real.sleep]
    },
  }
  Date.now = () => clock.now + clock.offset
  timers.setTimeout = (milliseconds) => {
    clock.now += Math.max(0, Math.ceil(milliseconds))
    return timers.setImmediate()
  }
  return clock
}

module.exports = { useVirtualTime }
