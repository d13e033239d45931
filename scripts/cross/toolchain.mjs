// Cross compilers from Debian 12's packages and PyPI alone, for machines where rustup cannot add a target.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { run } from '../shell.mjs'

/** Where toolchains, runtimes and build output are kept between runs. */
export const home = process.env.CROSS_HOME ?? join(tmpdir(), 'anoncreds-napi-cross')

const sysroot = join(home, 'rust/usr')
const rustc = join(home, 'rustc')

/** Unpacks Debian's Rust, which comes with the sources of the standard library, and returns cargo's settings. */
export function debianRust() {
  if (!existsSync(join(sysroot, 'bin/rustc'))) {
    const cwd = join(home, 'debs')
    mkdirSync(cwd, { recursive: true })
    const packages = ['rustc-web', 'rust-web-src', 'libstd-rust-web-1.96', 'libstd-rust-web-dev']
    run('apt-get', ['download', ...packages], { cwd })
    for (const file of readdirSync(cwd)) run('dpkg', ['-x', file, join(home, 'rust')], { cwd })
  }
  if (!existsSync(rustc)) {
    const usr = '$(dirname "$0")/rust/usr'
    const script = `#!/bin/sh\nLD_LIBRARY_PATH="${usr}/lib/x86_64-linux-gnu" exec "${usr}/bin/rustc" "$@"\n`
    writeFileSync(rustc, script, { mode: 0o755 })
  }
  return { RUSTC: rustc, RUSTC_BOOTSTRAP: '1' }
}

/** Settings that compile the standard library for a target that has none installed. */
export const buildStd = { CARGO_UNSTABLE_BUILD_STD: 'std,panic_unwind' }

/** Installs zig as a C compiler and linker, and returns cargo's settings. */
export function zig() {
  const bin = join(home, 'python/bin')
  if (!existsSync(join(bin, 'cargo-zigbuild'))) {
    run('python3', ['-m', 'venv', join(home, 'python')])
    run(join(bin, 'pip'), ['install', '--quiet', 'cargo-zigbuild==0.24.1', 'ziglang==0.17.1'])
  }
  return { PATH: bin + delimiter + process.env.PATH }
}

/**
 * Makes what MinGW's link step lacks: Rust's start-up objects, and the libnode.dll that napi's build script
 * looks for. That library stays empty, as the addon finds Node-API in its host when it loads.
 * @param {string} target
 */
export function mingw(target) {
  const lib = join(sysroot, 'lib/rustlib', target, 'lib')
  const libnode = join(home, 'libnode')
  if (!existsSync(join(libnode, 'libnode.dll'))) {
    const env = { ...process.env, ...debianRust() }
    for (const folder of [lib, libnode]) mkdirSync(folder, { recursive: true })
    for (const name of ['rsbegin', 'rsend']) {
      const source = join(sysroot, `lib/rustlib/src/rust/library/rtstartup/${name}.rs`)
      run(rustc, [`--target=${target}`, '--emit=obj', '-o', join(lib, `${name}.o`), source], { env })
    }
    compileDll(join(libnode, 'libnode.dll'), '')
  }
  return { LIBNODE_PATH: libnode }
}

/**
 * Compiles C source into a Windows library.
 * @param {string} output
 * @param {string} input
 */
export function compileDll(output, input) {
  const args = ['-shared', '-o', output, '-x', 'c', '-', '-ladvapi32']
  run('x86_64-w64-mingw32-gcc', args, { input, stdio: ['pipe', 'inherit', 'inherit'] })
}
