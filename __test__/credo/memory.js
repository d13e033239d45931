// What a Credo agent needs around it, in memory: storage, a registry that behaves as Indy's does, and tails.
const { copyFileSync, mkdirSync } = require('node:fs')
const { join } = require('node:path')
const { indy } = require('anoncreds-napi')

function matches(tags, query) {
  return Object.entries(query).every(([key, wanted]) => {
    if (wanted === undefined) return true
    if (key === '$and') return wanted.every((part) => matches(tags, part))
    if (key === '$or') return wanted.some((part) => matches(tags, part))
    return tags[key] === wanted
  })
}

function memoryStorage({ JsonTransformer, RecordNotFoundError }) {
  const records = new Map()
  const put = async (_, record) =>
    void records.set(record.id, {
      type: record.type,
      json: JSON.stringify(JsonTransformer.toJSON(record)),
      tags: record.getTags(),
    })
  const revive = (type, { json, tags }) => {
    const record = JsonTransformer.fromJSON(JSON.parse(json), type)
    record.replaceTags(tags)
    return record
  }
  const findByQuery = async (_, type, query = {}) =>
    [...records.values()]
      .filter((one) => one.type === type.type && matches(one.tags, query))
      .map((one) => revive(type, one))
  const getById = async (_, type, id) => {
    if (records.get(id)?.type === type.type) return revive(type, records.get(id))
    throw new RecordNotFoundError('No such record', { recordType: type.type })
  }
  return { save: put, update: put, getById, getAll: findByQuery, findByQuery }
}

/** Takes `did:indy` and unqualified ids, answers in the form that was asked, and refuses a second write. */
function memoryRegistry() {
  const objects = new Map()
  const lists = []
  const now = () => Math.floor(Date.now() / 1000)
  const inFormOf = (id, json) =>
    JSON.parse(JSON.stringify(json), (_, value) =>
      typeof value === 'string' && value && !id.startsWith('did:') ? indy.unqualifyId(value) : value,
    )
  const answer = (field, id, found) => ({
    [field]: found && inFormOf(id, found),
    [`${field}Id`]: id,
    [`${field}Metadata`]: { didIndyNamespace: 'test', indyLedgerSeqNo: 7 },
    resolutionMetadata: found ? {} : { error: 'notFound', message: `There is no ${id}` },
  })
  const getter = (field) => async (_, id) => answer(field, id, objects.get(indy.unqualifyId(id)))
  const registrar =
    (field, pathOf) =>
    async (_, { [field]: object }) => {
      const id = `${object.issuerId}/anoncreds/v0/${pathOf(object)}`
      const isNew = !objects.has(indy.unqualifyId(id))
      if (isNew) objects.set(indy.unqualifyId(id), object)
      const state = isNew
        ? { state: 'finished', [field]: object, [`${field}Id`]: id }
        : { state: 'failed', reason: 'taken' }
      return { [`${field}State`]: state, [`${field}Metadata`]: {}, registrationMetadata: {} }
    }
  return {
    methodName: 'indy',
    supportedIdentifier: /^(did:indy:test:)?\w{22}\b/,
    getSchema: getter('schema'),
    getCredentialDefinition: getter('credentialDefinition'),
    getRevocationRegistryDefinition: getter('revocationRegistryDefinition'),
    registerSchema: registrar('schema', ({ name, version }) => `SCHEMA/${name}/${version}`),
    registerCredentialDefinition: registrar('credentialDefinition', ({ tag }) => `CLAIM_DEF/7/${tag}`),
    registerRevocationRegistryDefinition: registrar(
      'revocationRegistryDefinition',
      ({ credDefId, tag }) => `REV_REG_DEF/7/${credDefId.split('/').pop()}/${tag}`,
    ),
    async getRevocationStatusList(_, id, at) {
      const isOwn = (list) => indy.unqualifyId(list.revRegDefId) === indy.unqualifyId(id)
      return answer(
        'revocationStatusList',
        id,
        lists.findLast((list) => isOwn(list) && list.timestamp <= at),
      )
    },
    async registerRevocationStatusList(_, { revocationStatusList }) {
      lists.push({ ...revocationStatusList, timestamp: now() })
      const revocationStatusListState = { state: 'finished', revocationStatusList: lists.at(-1) }
      return { revocationStatusListState, revocationStatusListMetadata: {}, registrationMetadata: {} }
    },
  }
}

function folderTails(folder) {
  mkdirSync(join(folder, 'published'), { recursive: true })
  const published = ({ value }) => join(folder, 'published', value.tailsHash)
  return {
    getTailsBasePath: () => folder,
    getTailsFile: async (_, options) => ({ tailsFilePath: published(options.revocationRegistryDefinition) }),
    async uploadTailsFile(_, { revocationRegistryDefinition: registry }) {
      copyFileSync(registry.value.tailsLocation, published(registry))
      return { tailsFileUrl: `https://tails.example/${registry.value.tailsHash}` }
    },
  }
}

module.exports = { folderTails, memoryRegistry, memoryStorage }
