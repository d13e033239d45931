# Builds each binary once, tests that very file, and on a tag publishes the tarballs that were tested.
name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  # Lints, the Rust suites, and the tests that need PostgreSQL, Chromium or another implementation.
  check:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          # The API and the fixtures are compared with those of earlier releases.
          fetch-depth: 0
      - name: Install Python's pip
        run: apt-get update && apt-get install -y python3-pip python3-venv
      - name: Install the Python that ACA-Py needs
        run: |
          python3 -m venv /opt/uv && /opt/uv/bin/pip install uv
          UV_PYTHON_BIN_DIR=/usr/local/bin /opt/uv/bin/uv python install 3.13
      - uses: dtolnay/rust-toolchain@stable
        with:
          components: clippy, rustfmt
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run

  build:
    name: build ${{ matrix.platform }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, glibc: '.2.17' }
          - {
              platform: linux-arm64-gnu,
              os: ubuntu-24.04-arm,
              target: aarch64-unknown-linux-gnu,
              glibc: '.2.17',
            }
          - { platform: linux-x64-musl, os: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64-musl, os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, os: macos-15, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, os: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64-msvc, os: windows-2025, target: x86_64-pc-windows-msvc }
          - { platform: win32-arm64-msvc, os: windows-2025, target: aarch64-pc-windows-msvc }
    env:
      TARGET: ${{ matrix.target }}
      MACOSX_DEPLOYMENT_TARGET: '11.0'
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.target }}
      - run: mkdir binaries

      # zig links against an old glibc, or musl, whatever the runner has.
      - name: Build for Linux
        if: runner.os == 'Linux'
        env:
          GLIBC: ${{ matrix.glibc }}
          PLATFORM: ${{ matrix.platform }}
          RUSTFLAGS: -C target-feature=-crt-static
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install cargo-zigbuild==0.24.1 ziglang==0.17.1
          export PATH="$RUNNER_TEMP/zig/bin:$PATH"
          cargo zigbuild --release --locked --package anoncreds-napi-binding --target "$TARGET$GLIBC"
          cp "target/$TARGET/release/libanoncreds_napi_binding.so" "binaries/anoncreds-napi.$PLATFORM.node"
      - name: Build for macOS
        if: runner.os == 'macOS'
        env:
          PLATFORM: ${{ matrix.platform }}
        run: |
          cargo build --release --locked --package anoncreds-napi-binding --target "$TARGET"
          cp "target/$TARGET/release/libanoncreds_napi_binding.dylib" "binaries/anoncreds-napi.$PLATFORM.node"
      # In PowerShell, because OpenSSL's build does not work with the Perl that comes with Git's bash.
      - name: Build for Windows
        if: runner.os == 'Windows'
        env:
          PLATFORM: ${{ matrix.platform }}
        shell: pwsh
        run: |
          cargo build --release --locked --package anoncreds-napi-binding --target $env:TARGET
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          Copy-Item "target/$env:TARGET/release/anoncreds_napi_binding.dll" "binaries/anoncreds-napi.$env:PLATFORM.node"

      - run: node scripts/package/check-binaries.mjs binaries
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.platform }}
          overwrite: true
          path: binaries
          if-no-files-found: error

  pack:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: dtolnay/rust-toolchain@stable
      # The declarations come out of a build. This one's binary is not shipped.
      - run: npm run build
      - uses: actions/download-artifact@v5
        with:
          pattern: binary-*
          merge-multiple: true
          path: binaries
      - run: node scripts/package/release.mjs binaries release "git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - uses: actions/upload-artifact@v4
        with:
          name: package
          overwrite: true
          path: |
            release
            dist
            binding/index.js
            binding/index.d.ts

  test:
    name: test ${{ matrix.host.platform }}, Node ${{ matrix.node }}
    needs: pack
    runs-on: ${{ matrix.host.os }}
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
        host:
          - { platform: linux-x64-gnu, os: ubuntu-24.04 }
          - { platform: linux-arm64-gnu, os: ubuntu-24.04-arm }
          - { platform: linux-x64-musl, os: ubuntu-24.04, alpine: true }
          - { platform: linux-arm64-musl, os: ubuntu-24.04-arm, alpine: true }
          - { platform: darwin-x64, os: macos-15-intel }
          - { platform: darwin-arm64, os: macos-15 }
          - { platform: win32-x64-msvc, os: windows-2025 }
          - { platform: win32-arm64-msvc, os: windows-11-arm }
    env:
      PLATFORM: ${{ matrix.host.platform }}
      NODE: ${{ matrix.node }}
      # Without CI set, suites whose peer is not installed skip. The `check` job runs those.
      TESTS: >-
        npm ci --ignore-scripts &&
        CI= npm run jest &&
        node scripts/package/from-release.mjs release "$PLATFORM"
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v5
        with:
          name: package
      - uses: actions/download-artifact@v5
        with:
          name: binary-${{ matrix.host.platform }}
          path: binding
      - uses: actions/setup-node@v5
        if: ${{ !matrix.host.alpine }}
        with:
          node-version: ${{ matrix.node }}
      - name: Test
        if: ${{ !matrix.host.alpine }}
        run: bash -c "$TESTS"
      - name: Test in Alpine
        if: ${{ matrix.host.alpine }}
        run: docker run --rm -e PLATFORM -v "$PWD:/project" -w /project "node:$NODE-alpine" sh -c "apk add git openssl && $TESTS"

  electron:
    name: Electron on ${{ matrix.platform }}
    needs: pack
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, os: ubuntu-24.04, display: xvfb-run -a }
          - { platform: darwin-arm64, os: macos-15 }
          - { platform: win32-x64-msvc, os: windows-2025 }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/download-artifact@v5
        with:
          name: package
      - run: npm ci --ignore-scripts
      - name: Let Chromium's sandbox start
        if: runner.os == 'Linux'
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Run the smoke flow in a main process
        run: ${{ matrix.display }} node scripts/package/from-release.mjs release ${{ matrix.platform }} electron

  publish:
    if: github.ref_type == 'tag'
    needs: [check, test, electron]
    runs-on: ubuntu-24.04
    environment: release
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/download-artifact@v5
        with:
          name: package
      - name: Check that the tag is the version
        run: test -f "release/anoncreds-napi-${GITHUB_REF_NAME#v}.tgz"
      # Trusted publishing needs no token, but can be set up only for packages that already exist.
      - name: Use a token if there is one
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          if [ -n "$NPM_TOKEN" ]; then npm config set "${registry#*:}:_authToken" "$NPM_TOKEN"; fi
      # If this stops halfway, run the job or the whole workflow again: it publishes only what is missing.
      - run: node scripts/package/publish.mjs release --provenance
