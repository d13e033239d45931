// A wallet that is driven one message at a time. Like a phone, it can have an endpoint behind mediators.
const { text } = require('node:stream/consumers')
const { native } = require('../../dist/support/addon')
const { runNow } = require('../../dist/support/jobs')
const { newKey, readEnvelope, seal, seedOf } = require('../../dist/didcomm/wire/envelope')
const { readConnected } = require('../../dist/didcomm/wire/handshake')
const { readInvitation } = require('../../dist/didcomm/wire/invitation')
const { ISSUING, writeAck, writeMessage } = require('../../dist/didcomm/wire/message')
const { readPayload, writePayload } = require('../../dist/didcomm/wire/payloads')
const { eventually, listen } = require('./support')

class Phone {
  key = newKey()
  /** Every message that has come, by either way. */
  inbox = []
  /** What its endpoint answers. With any other status, the message is lost. */
  status = 200
  posts = 0

  /** Without `listening` or `endpoint`, it asks for each reply in the response. */
  static async scan({ url }, { holder, listening, endpoint, mediators = 0, send = fetch } = {}) {
    const phone = Object.assign(new Phone(), { holder, endpoint, transport: send })
    phone.mediators = Array.from({ length: mediators }, newKey)
    if (listening) {
      phone.server = await listen(async (request, response) => {
        const body = await text(request).catch(() => undefined)
        phone.posts++
        if (body && phone.status === 200) await phone.#hear(phone.#unwrap(body))
        response.writeHead(phone.status, phone.headers).end()
      })
      phone.endpoint = `http://${endpoint ?? '127.0.0.1'}:${phone.server.port}/`
    }
    phone.invitation = readInvitation(await (await send(url)).text())
    phone.agent = phone.invitation.party.address
    if (phone.invitation.attached) phone.inbox.push(phone.invitation.attached)
    return phone
  }

  get service() {
    const routingKeys = this.mediators.map(({ name }) => name)
    return {
      recipientKeys: [this.key.name],
      routingKeys,
      serviceEndpoint: this.endpoint ?? 'didcomm:transport/queue',
    }
  }

  get opening() {
    return this.inbox.find(({ kind }) => kind === 'offer' || kind === 'ask')
  }

  get thread() {
    return { thid: this.opening.threadId }
  }

  /** Gives the status of the response. */
  async post(message, { from = this.key, to = this.agent.key } = {}) {
    const decorated = {
      ...(!this.invitation.connect && { '~service': this.service }),
      ...(!this.endpoint && { '~transport': { return_route: 'all' } }),
      ...message,
    }
    const body = await seal(decorated, to, from ?? undefined)
    const response = await this.transport(this.agent.endpoint, { method: 'POST', body })
    const reply = await response.text()
    if (reply) await this.#hear(reply)
    return response.status
  }

  heard(kind) {
    return eventually(() => this.inbox.find((message) => message.kind === kind))
  }

  connectMessage() {
    const method = { id: '#1', type: 'Ed25519VerificationKey2018', publicKeyBase58: this.key.name }
    const document = {
      verificationMethod: [method],
      service: [{ type: 'did-communication', ...this.service }],
    }
    const fields = { did: 'did:peer:1zExample', 'did_doc~attach': { data: { json: document } } }
    return writeMessage('connect', fields, { pthid: this.invitation.id })
  }

  /** Connects if the invitation wants that, and waits for the offer or the request. */
  async connect() {
    if (!this.invitation.connect) return this
    await this.post(this.connectMessage())
    const response = await this.heard('connected')
    this.agent = readConnected(response, this.invitation.party.keys).address
    await this.post(writeMessage('complete', {}, { thid: response.threadId, pthid: this.invitation.id }))
    await eventually(() => this.opening)
    return this
  }

  /** The message with its request for the credential, or with its presentation. */
  async answer(choices) {
    const { kind } = this.opening
    const { format, text } = readPayload(kind, this.opening)
    this.answered = await (kind === 'offer'
      ? this.holder.request({ offer: text })
      : this.holder.present({ request: text, ...choices }))
    const payload = { format, text: JSON.stringify(this.answered) }
    return writePayload(kind === 'offer' ? 'request' : 'presentation', payload, this.thread)
  }

  /** Each different credential that it was sent, as JSON text. */
  get credentials() {
    const messages = this.inbox.filter(({ kind }) => kind === 'credential')
    return [...new Set(messages.map((message) => readPayload('credential', message).text))]
  }

  /** Goes through the whole exchange. */
  async finish() {
    await this.connect()
    await this.post(await this.answer())
    if (this.opening.kind === 'ask') return void (await this.heard('ack'))
    await this.heard('credential')
    const held = await this.holder.accept({ request: this.answered, credential: this.credentials[0] })
    await this.post(writeAck(ISSUING, this.thread))
    return held
  }

  /** Does what each mediator would, from the outermost in. */
  #unwrap(envelope) {
    const keys = [this.key, ...this.mediators]
    while (keys.length > 1) {
      const [handle] = runNow(native.didcommParse(Buffer.from(envelope)))
      const [plaintext, sender] = runNow(native.didcommOpen(handle, seedOf(keys.pop())))
      const { to, msg } = JSON.parse(plaintext)
      expect([to, sender]).toEqual([keys.at(-1).name, null])
      envelope = JSON.stringify(msg)
    }
    return envelope
  }

  async #hear(envelope) {
    this.inbox.push(await (await readEnvelope(Buffer.from(envelope))).open(this.key))
  }
}

module.exports = { Phone }
