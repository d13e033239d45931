// Whole exchanges with other agents, each in a process of its own on loopback.
const { fork } = require('node:child_process')
const { once } = require('node:events')
const { DidWebvhLedger, Holder, Issuer, MemoryStore, Verifier } = require('anoncreds-napi')
const { startAcaPy } = require('../../peers/acapy/live')
const { describeWithPeer, peerPath } = require('../support/outside')
const { scratchFolder, withCode } = require('../support/world')
const {
  ADA,
  answer,
  closeLater,
  eventually,
  MODES,
  network,
  nextSecond,
  startSite,
  walletOf,
} = require('./support')

const HANDSHAKE = { handshake_protocols: ['https://didcomm.org/didexchange/1.1'] }
const SCHEMA = { name: 'identity', version: '1.0', attributes: ['name', 'age'] }
const QUESTION = { reveal: ['name'], prove: [['age', '>=', 18]] }
const folder = scratchFolder()

describeWithPeer('acapy')('live', () => {
  let agent, server, issuer, definitionId, acapy, indy, strict

  beforeAll(async () => {
    const store = new MemoryStore()
    const issuerId = await DidWebvhLedger.createDid({ location: 'city.test/town/hall', store })
    const ledger = new DidWebvhLedger({ host: { issuerId, store }, network: { lookup: async () => [] } })
    const starting = startAcaPy(ledger)
    closeLater(async () => (await starting).stop())
    issuer = new Issuer({ id: issuerId, ledger, store })
    const schemaId = await issuer.publishSchema(SCHEMA)
    definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 32 })
    ;({ agent, server } = await startSite({ issuer, verifier: new Verifier({ ledger }) }, { store }))
    const [didcomm, published] = [server.handler, ledger.handler()]
    server.handler = (request, response) => didcomm(request, response, () => published(request, response))
    strict = (await startSite({ verifier: new Verifier({ ledger, requireTightRevocation: true }) })).agent
    acapy = await starting
    indy = await startIndySite(acapy.sideLedger)
  })

  async function startIndySite(ledger) {
    const issuer = new Issuer({ id: 'Th7MpTaRZVRYnPiabds81Y', ledger })
    const schemaId = await issuer.publishSchema(SCHEMA)
    const definitionId = await issuer.publishDefinition({ schemaId })
    const { agent } = await startSite({ issuer, verifier: new Verifier({ ledger }) })
    const objects = {
      [schemaId]: await ledger.getSchema(schemaId),
      [definitionId]: await ledger.getDefinition(definitionId),
    }
    const offer = () => agent.offer({ definitionId, values: ADA, format: 'hlindy' })
    return { agent, definitionId, objects, offer }
  }

  afterEach(() => process.env.PEER_LOGS && console.log(acapy.log()))

  const ask = (options) => agent.ask({ from: { definitionId }, ...QUESTION, notRevoked: true, ...options })
  const soon = () => AbortSignal.timeout(Number(process.env.PEER_WAIT ?? 200_000))

  /** `wallet.prove` gives the state in which the wallet leaves the exchange. */
  async function liveAndBeRevoked(wallet, options) {
    const offered = await agent.offer({ definitionId, values: ADA, ...options })
    expect(await wallet.take(offered)).toEqual({ name: 'Ada', age: '28' })
    const { state, revocationId } = await agent.wait({ id: offered.id, signal: soon() })
    expect(state).toBe('accepted')

    await nextSecond()
    const before = await ask(options)
    expect(await wallet.prove(before)).toBe('done')
    expect(await agent.result({ id: before.id })).toMatchObject({
      verified: true,
      attributes: { name: { value: 'Ada' } },
      predicates: { 'age >= 18': { bound: 18 } },
      credentials: [{ definitionId, revocation: { status: 'not-revoked' } }],
    })

    await issuer.revoke({ revocationId })
    await nextSecond()
    const after = await ask(options)
    if (wallet.proveUnanswered) await wallet.proveUnanswered(after)
    else expect(await wallet.prove(after)).toBe('abandoned')
    expect(await agent.result({ id: after.id, signal: soon() })).toMatchObject({
      verified: false,
      reason: { code: 'INVALID_PROOF' },
    })
  }

  describe('ACA-Py as the wallet', () => {
    async function scan({ url }, records) {
      const known = new Set((await acapy.admin(records)).results.map((each) => JSON.stringify(each)))
      await acapy.admin('/out-of-band/receive-invitation', await (await fetch(url)).json())
      return eventually(async () =>
        (await acapy.admin(records)).results.find(
          (each) =>
            !known.has(JSON.stringify(each)) && /done|abandoned/.test((each.cred_ex_record ?? each).state),
        ),
      )
    }
    const held = async () => (await acapy.admin('/credentials')).results
    const wallet = {
      take: async (link) => (await scan(link, '/issue-credential-2.0/records'), (await held())[0]?.attrs),
      prove: async (link) => (await scan(link, '/present-proof-2.0/records')).state,
    }
    afterEach(async () => {
      for (const { referent } of await held())
        await acapy.admin(`/credential/${referent}`, undefined, 'DELETE')
    })

    test.each(MODES)('takes a credential, proves it, and fails once it is revoked, %s', (_, connect) =>
      liveAndBeRevoked(wallet, { connect }),
    )

    test('is rejected by a verifier that demands tight revocation', async () => {
      await wallet.take(await agent.offer({ definitionId, values: ADA }))
      const asked = await strict.ask({ from: { definitionId }, ...QUESTION, notRevoked: true })
      expect(await wallet.prove(asked)).toBe('abandoned')
      expect((await strict.result({ id: asked.id })).reason.code).toBe('LOOSE_REVOCATION_PROOF')
    })

    // It proves in that format only with a real Indy ledger.
    test('takes a credential in the hlindy format', async () => {
      expect(await wallet.take(await indy.offer())).toEqual({ name: 'Ada', age: '28' })
    })
  })

  describeWithPeer('credo-didcomm')('Credo behind a mediator', () => {
    let child
    async function next() {
      const [{ result, error }] = await once(child, 'message', { signal: soon() })
      if (error) throw new Error(error)
      return result
    }
    const command = (name, extra) => (link) => (child.send([name, { url: link?.url, ...extra }]), next())

    beforeAll(async () => {
      const { invitation_url: mediatorUrl } = await acapy.admin('/out-of-band/create-invitation', HANDSHAKE)
      const site = { origin: 'https://city.test', servedAt: server.origin }
      const wheels = peerPath('acapy', 'native/lib/python3.13/site-packages')
      const env = {
        NODE_ENV: 'production',
        LIB_ASKAR_PATH: `${wheels}/aries_askar`,
        LIB_ANONCREDS_PATH: `${wheels}/anoncreds`,
      }
      const settings = JSON.stringify({ folder, mediatorUrl, site, indyObjects: indy.objects })
      const stdio = process.env.PEER_LOGS ? 'inherit' : ['ignore', 'ignore', 'ignore', 'ipc']
      child = fork(peerPath('credo-didcomm', 'wallet.mjs'), [settings], {
        env,
        cwd: folder,
        execArgv: [],
        stdio,
      })
      closeLater(() => child.kill('SIGKILL'))
      await next()
    })
    afterEach(() => command('forget')())

    test.each(MODES)('takes a credential, proves it, and fails once it is revoked, %s', (_, connect) => {
      // Without a connection, Credo drops every problem report that a verifier sends.
      const proveUnanswered = !connect && command('prove', { waits: false })
      return liveAndBeRevoked(
        { take: command('take'), prove: command('prove'), proveUnanswered },
        { connect },
      )
    })

    test('takes a credential and proves it in the hlindy formats', async () => {
      const { agent, definitionId, offer } = indy
      expect(await command('take')(await offer())).toEqual({ name: 'Ada', age: '28' })
      const asked = await agent.ask({ from: { definitionId }, ...QUESTION, format: 'hlindy', connect: true })
      expect(await command('prove', { format: 'indy' })(asked)).toBe('done')
      expect((await agent.result({ id: asked.id })).attributes.name.value).toBe('Ada')
    })

    test('connects with a did:peer:1 and a did:peer:2', async () => {
      await command('take', { peerDid: 1 })(await agent.offer({ definitionId, values: ADA, connect: true }))
      const asked = await ask({ connect: true })
      expect(await command('prove', { peerDid: 2 })(asked)).toBe('done')
      expect((await agent.result({ id: asked.id })).verified).toBe(true)
    })

    test.each(MODES)('declines, %s', async (_, connect) => {
      const asked = await ask({ connect })
      await command('decline')(asked)
      expect((await agent.result({ id: asked.id, signal: soon() })).reason.code).toBe('REQUEST_DECLINED')
    })
  })

  describe('our wallet, with ACA-Py as the issuer and the verifier', () => {
    const values = { name: 'Ada', year: '1843' }
    let theirs
    const newWallet = (options) => {
      const ledger = acapy.sideLedger
      return walletOf({ holder: new Holder({ ledger }), ledger }, options)
    }

    beforeAll(async () => {
      const issuerId = 'did:example:college'
      const schema = { issuerId, name: 'degree', version: '1.0', attrNames: Object.keys(values) }
      const { schema_id: schemaId } = (await acapy.admin('/anoncreds/schema', { schema })).schema_state
      const made = await acapy.admin('/anoncreds/credential-definition', {
        credential_definition: { issuerId, schemaId, tag: 'default' },
      })
      theirs = { cred_def_id: made.credential_definition_state.credential_definition_id }
    })

    const offerBody = () => ({
      auto_issue: true,
      filter: { anoncreds: theirs },
      credential_preview: { attributes: Object.entries(values).map(([name, value]) => ({ name, value })) },
    })
    const askBody = (restrictions = [theirs]) => ({
      presentation_request: {
        anoncreds: {
          name: 'Graduate',
          version: '1.0',
          requested_attributes: { who: { name: 'name', restrictions } },
          requested_predicates: { when: { name: 'year', p_type: '<', p_value: 1900, restrictions } },
        },
      },
    })
    const stateOf = async (path) => {
      const record = await acapy.admin(path)
      return record.cred_ex_record ?? record
    }
    const invite = (body) => acapy.admin('/out-of-band/create-invitation', body)

    test.each(MODES)('takes a credential and proves it, %s', async (_, connect) => {
      const wallet = newWallet()
      const linkTo = async (type, id) => ({
        url: (await invite({ attachments: [{ type, id }], ...(connect && HANDSHAKE) })).invitation_url,
      })

      const { cred_ex_id: offerId } = await acapy.admin('/issue-credential-2.0/create-offer', offerBody())
      const opened = await wallet.open(await linkTo('credential-offer', offerId))
      expect(opened).toMatchObject({ kind: 'offer', label: 'ACA-Py', schemaName: 'degree', values })
      expect((await wallet.accept({ id: opened.id })).credential.values).toEqual(values)
      await eventually(
        async () => (await stateOf(`/issue-credential-2.0/records/${offerId}`)).state === 'done',
      )

      const { pres_ex_id: askId } = await acapy.admin('/present-proof-2.0/create-request', askBody())
      expect(await answer(wallet, await linkTo('present-proof', askId))).toEqual({
        kind: 'ask',
        reply: 'acknowledged',
      })
      expect(await stateOf(`/present-proof-2.0/records/${askId}`)).toMatchObject({
        state: 'done',
        verified: 'true',
      })
    })

    test('takes an hlindy offer from our own agent, with a DID in its request', async () => {
      const request = jest.spyOn(Holder.prototype, 'request')
      expect((await answer(newWallet(), await indy.offer())).credential.values.name).toBe('Ada')
      expect((await request.mock.results[0].value).toJSON().prover_did).toMatch(/^\w{21,22}$/)
      request.mockRestore()
    })

    // ACA-Py puts only replies in a response, never a message that its controller sends.
    test('says so when an offer that is sent after connecting cannot reach it', async () => {
      const wallet = newWallet({ network: { ...network, timeoutMs: 6000 } })
      const { invitation_url: url, invi_msg_id: id } = await invite(HANDSHAKE)
      const opening = wallet.open({ url }).catch((error) => error)
      const { connection_id } = await eventually(async () =>
        (await acapy.admin(`/connections?invitation_msg_id=${id}`)).results.find(
          ({ state }) => state === 'active',
        ),
      )
      await acapy.admin('/issue-credential-2.0/send-offer', { ...offerBody(), connection_id })
      expect(await opening).toEqual(withCode('NO_REPLY'))
    })
  })
})
