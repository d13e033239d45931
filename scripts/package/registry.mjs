// A verdaccio on loopback with no uplink, which keeps its packages in a folder and sends its parent the port.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { root } from '../shell.mjs'

const { runServer } = createRequire(join(root, 'peers/registry/package.json'))('verdaccio')
const [storage = '.'] = process.argv.slice(2)

const server = await runServer({
  storage,
  self_path: join(storage, 'config.yaml'),
  uplinks: {},
  packages: { '**': { access: '$all', publish: '$all' } },
  max_body_size: '200mb',
  web: { enable: false },
  log: { type: 'stdout', level: 'fatal' },
})
server.listen(0, '127.0.0.1', () => process.send?.(server.address().port))
