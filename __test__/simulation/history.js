// One seeded history, and the model that it is held to.
const { setImmediate: nextTurn } = require('node:timers/promises')

const STEPS = 14
const DAY = 86_400_000
const FAULTS = ['refused', 'lost reply', 'crash before', 'crash after', 'late list']

class Violation extends Error {}

/**
 * The model is a list of the credentials that callers were given, each with what they were last told: `valid`,
 * `revoked`, `reinstated`, or `unknown` after a call that failed and may yet have had its effect.
 */
class History {
  credentials = []
  backups = []
  log = []
  /** After a restore that nothing can detect, the guide allows no issuing until `recover` is called. */
  awaitsRecovery = false
  /** A verifier's clock does not step back with the issuer's. */
  latestTime = 0
  hasSteppedClock = false

  constructor(world, clock, random, tally) {
    Object.assign(this, { world, clock, random, tally })
  }

  async run() {
    const { world, random } = this
    this.backups.push(await world.backUp())
    for (let step = 0; step < STEPS; step++) {
      const action = step < 2 ? 'issue' : random.pick(ACTIONS)
      this.tally(action)
      this.log.push(action)
      await this[action]()
      this.clock.now += random.below(3000)
      await this.check(false)
    }
    world.stopAll()
    this.clock.offset = 0
    await this.arriveLate()
    // Only its revocation ids lead to a registry that a restore lost, and the wrong date of its list needs mending.
    if (this.hasSteppedClock && this.log.includes('restore'))
      await this.recover(this.credentials.map(({ revocationId }) => revocationId))
    await this.attempt(() => world.issuer(0).flush(), false)
    await this.check(true)
    if (this.credentials.length > 0) await this.change('revoke', random.pick(this.credentials), 0, false)
    await this.check(true)
  }

  async issue() {
    if (this.awaitsRecovery) await this.recover()
    await this.withFault(() => this.issueIn(this.random.below(2)))
  }

  revoke() {
    return this.withFault(() => this.change('revoke', this.some(), this.random.below(2)))
  }

  reinstate() {
    const credential = this.some(({ state }) => state === 'revoked' || state === 'unknown')
    return this.withFault(() => this.change('reinstate', credential, this.random.below(2)))
  }

  /** Two processes work at once, on different credentials. */
  async twoAtOnce() {
    if (this.awaitsRecovery) await this.recover()
    const first = this.some()
    const targets = [first, this.some((other) => other !== first)]
    const actions = targets.map(() => this.random.pick(['issue', 'revoke', 'revoke', 'reinstate']))
    await this.withFault(() =>
      Promise.all(
        actions.map((action, n) =>
          action === 'issue' ? this.issueIn(n) : this.change(action, targets[n], n),
        ),
      ),
    )
  }

  async backUp() {
    this.backups.push(await this.world.backUp())
  }

  async restore() {
    const how = this.random.pick(['import', 'copy'])
    this.log.push(how)
    await this.world.restore(this.random.pick(this.backups), how)
    this.awaitsRecovery = how === 'copy'
    // A restore may revoke again what was reinstated, which errs on the safe side.
    for (const credential of this.credentials)
      if (credential.state === 'reinstated') credential.state = 'unknown'
  }

  async recover(revocationIds) {
    // Version 0.1 has no such call.
    await this.attempt(async () => this.world.issuer(0).recover?.({ revocationIds }), false)
    this.awaitsRecovery = false
  }

  crash() {
    this.world.stopAll()
  }

  stepClock() {
    this.hasSteppedClock = true
    this.latestTime = Math.max(this.latestTime, this.clock.now)
    if (this.clock.offset > 0) this.clock.offset = 0
    else if (this.random.below(3) > 0) this.clock.offset = DAY
    else this.clock.now -= 1000 + this.random.below(8000)
  }

  async arriveLate() {
    for (const deliver of this.world.late.splice(0)) await deliver().catch(() => {})
  }

  async issueIn(process) {
    const { definitionId, request } = this.world
    const answer = await this.attempt(async () => {
      const issuer = this.world.issuer(process)
      return issuer.issue({ offer: await issuer.offer({ definitionId }), request, values: { name: 'Ada' } })
    })
    if (!answer) return
    const { registryId, index } = answer.value.credential
    if (this.credentials.some((other) => other.registryId === registryId && other.index === index))
      throw new Violation('an index was used twice')
    this.credentials.push({ registryId, index, revocationId: answer.value.revocationId, state: 'valid' })
  }

  async change(action, credential, process, mayFail) {
    if (!credential) return
    const { revocationId, state } = credential
    const done = await this.attempt(() => this.world.issuer(process)[action]({ revocationId }), mayFail)
    this.log.push(`${action} #${this.credentials.indexOf(credential)} ${done ? 'acknowledged' : 'failed'}`)
    if (done) this.tally(`${action} acknowledged`)
    if (action === 'revoke') credential.state = done || state === 'revoked' ? 'revoked' : 'unknown'
    else if (state !== 'valid') credential.state = done ? 'reinstated' : 'unknown'
  }

  /** Gives `{ value }`, or `undefined` for a failure that a fault explains. */
  async attempt(call, mayFail = true) {
    try {
      return { value: await call() }
    } catch (error) {
      if (mayFail && this.world.faultsFired > this.faultsBefore) return undefined
      if (!(error instanceof this.world.api.AnonCredsError)) throw error
      throw new Violation(`a call failed with ${error.code} though nothing was wrong`)
    }
  }

  async withFault(work) {
    const { world, random } = this
    this.faultsBefore = world.faultsFired
    const fault = random.below(3) === 0 ? { kind: random.pick(FAULTS), after: random.below(5) } : undefined
    world.fault = fault && { ...fault }
    await work()
    world.fault = undefined
    if (world.faultsFired === this.faultsBefore) return
    this.tally(fault.kind)
    this.log.push(`${fault.kind} at write ${fault.after}`)
    await nextTurn()
  }

  /** Reads the ledger as a verifier does. Until its issuer has mended a wrong date, it may refuse to answer. */
  async check(mustAnswer) {
    const { clock, world } = this
    for (const { registryId, index, state } of this.credentials) {
      if (state === 'unknown') continue
      const at = Math.floor((Math.max(clock.now, this.latestTime) + clock.offset) / 1000)
      const list = await world.ledger.getStatusList(registryId, at).catch((error) => {
        if (mustAnswer || !this.hasSteppedClock) throw new Violation(`the ledger gave ${error.code}`)
        return 'refused'
      })
      if (list === 'refused') continue
      if (!list && mustAnswer) throw new Violation('a registry has no list in force')
      if (list && list.isRevoked(index) !== (state === 'revoked'))
        throw new Violation(
          state === 'revoked' ? 'a revocation was undone' : 'a valid credential was revoked',
        )
    }
  }

  some(fits = () => true) {
    const fitting = this.credentials.filter(fits)
    return fitting.length > 0 ? this.random.pick(fitting) : undefined
  }
}

const ACTIONS = Object.entries({
  issue: 4,
  revoke: 5,
  reinstate: 2,
  twoAtOnce: 3,
  backUp: 2,
  restore: 2,
  crash: 1,
  stepClock: 1,
  arriveLate: 1,
}).flatMap(([action, weight]) => Array(weight).fill(action))

module.exports = { History, Violation }
