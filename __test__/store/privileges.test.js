// The privileges that docs/guides/deploy.md gives to PostgreSQL's roles are enough.
const { randomBytes } = require('node:crypto')
const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { PostgresStore } = require('anoncreds-napi/postgres')
const { root } = require('../support/outside')
const { describePostgres, postgresUrl, sql } = require('./places')

const [owner, user, schema] = ['owner', 'user', 'schema'].map(
  (name) => `${name}_${randomBytes(6).toString('hex')}`,
)

function openAs(username, key) {
  const url = Object.assign(new URL(postgresUrl), { username, password: 'choose one' })
  return PostgresStore.open({ connection: url.href, schema, key })
}

describePostgres("the deployment guide's roles", () => {
  afterAll(() => sql(`DROP SCHEMA ${schema} CASCADE; DROP ROLE ${owner}, ${user}`))

  test('the owner of a schema creates the store, and a role that can only change rows uses it', async () => {
    const [, statements] = /```sql\n(.*?)```/s.exec(readFileSync(join(root, 'docs/guides/deploy.md'), 'utf8'))
    await sql(statements.replaceAll('city', owner).replaceAll('issuer', schema))
    const key = randomBytes(32)
    await (await openAs(owner, key)).close()

    await sql(`
      CREATE ROLE ${user} LOGIN PASSWORD 'choose one';
      GRANT USAGE ON SCHEMA ${schema} TO ${user};
      GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO ${user}`)
    const store = await openAs(user, key)
    for (const value of ['first', 'second'])
      await store.commit([{ collection: 'c', id: '1', value, tags: [value] }])
    await store.changeKey({ key: randomBytes(32) })
    expect(await store.find('c', { tags: ['second'] })).toMatchObject([{ id: '1', value: 'second' }])
    await store.close()
  })
})
