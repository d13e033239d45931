// Builds, installs the test peers, and runs the Rust and jest suites. Arguments go to jest.
import './build.mjs'
import { run, rustHost } from './shell.mjs'

const jestArgs = process.argv.slice(2)
run(process.execPath, ['scripts/peers.mjs'])
// The addon's profile and target, so that OpenSSL is compiled once.
if (jestArgs.length === 0) run('cargo', ['test', '--workspace', '--release', `--target=${rustHost()}`])
run('npm', ['run', 'jest', '--', ...jestArgs])
