// The manual is true: its samples run, and its links lead somewhere.
const { execFile } = require('node:child_process')
const { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { deadLinks, pagesIn } = require('../scripts/links.cjs')
const { root } = require('./support/outside')
const { scratchFolder } = require('./support/world')

const read = (path) => readFileSync(join(root, path), 'utf8')
const pages = pagesIn(root).filter((page) => !/^(docs\/reference|examples|THIRD-PARTY)/.test(page))
const samplesOf = (page) => [...read(page).matchAll(/^```js\n(.*?)^```$/gms)].map(([, code]) => code)
const folder = scratchFolder()

test.each(pages.filter((page) => samplesOf(page).length > 0))(
  'the samples of %s run, in order, as one program',
  async (page) => {
    const cwd = join(folder, page.replaceAll('/', '-'))
    mkdirSync(join(cwd, 'node_modules'), { recursive: true })
    symlinkSync(root, join(cwd, 'node_modules', 'anoncreds-napi'), 'junction')
    writeFileSync(join(cwd, 'page.mjs'), samplesOf(page).join('\n'))
    const { stderr } = await promisify(execFile)(process.execPath, ['page.mjs'], { cwd })
    expect(stderr).toBe('')
  },
)

test('every link leads to a file, and to a heading in it', () => {
  expect(deadLinks(root)).toEqual([])
})

test('a dead link is found', () => {
  const broken = join(folder, 'broken')
  mkdirSync(broken)
  writeFileSync(join(broken, 'a.md'), '# Is it here?\n[1](a.md) [2](#is-it-here) [3](b.md) [4](a.md#gone)')
  expect(deadLinks(broken)).toEqual(['a.md: b.md', 'a.md: a.md#gone'])
})

test('the README links to every page', () => {
  expect(pages.filter((page) => page !== 'README.md' && !read('README.md').includes(`(${page})`))).toEqual([])
})

test("the reference explains every code of the addon's errors and rejections", () => {
  const codes = ['crates/core/src/error.rs', 'crates/core/src/verifier/rejection.rs'].flatMap((path) =>
    [...read(path).matchAll(/"([A-Z][A-Z0-9_]{4,})"/g)].map(([, code]) => code),
  )
  const explained = ['ErrorCode', 'AnonCredsErrorCode', 'StoreErrorCode', 'ReasonCode']
    .map((name) => read(`docs/reference/main/type-aliases/${name}.md`).split('| Meaning |')[1])
    .join()
  expect(codes.length).toBeGreaterThan(40)
  expect(codes.filter((code) => !explained.includes(`"${code}"`))).toEqual([])
})

test('the pages that comments name exist', async () => {
  const search = ['grep', '-ohE', 'docs/[a-z/-]+\\.md', '--', ':(exclude)*.md', ':(exclude)__test__/fixtures']
  const { stdout } = await promisify(execFile)('git', search, { cwd: root })
  expect([...new Set(stdout.trim().split('\n'))].filter((page) => !existsSync(join(root, page)))).toEqual([])
})
