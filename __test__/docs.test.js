// The manual is true: its samples run, its links lead somewhere, and it lists every code.
const { execFile } = require('node:child_process')
const { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { promisify } = require('node:util')
const { root } = require('./support/outside')
const { scratchFolder } = require('./support/world')

const read = (path) => readFileSync(join(root, path), 'utf8')
const pages = [
  'README.md',
  'SECURITY.md',
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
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

test('every link between files leads to one', () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) => join(dirname(page), target)),
  )
  expect(links.length).toBeGreaterThan(pages.length)
  expect(links.filter((target) => !existsSync(join(root, target)))).toEqual([])
})

test('the README links to every page', () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
})

test('errors.md lists exactly the codes of the source', () => {
  const codesIn = (path) => [...read(path).matchAll(/['"]([A-Z][A-Z0-9_]{4,})['"]/g)].map(([, code]) => code)
  const typed = [
    ...readdirSync(join(root, 'src/support/errors')).map((name) => `src/support/errors/${name}`),
    'src/objects/verification-result.ts',
  ].flatMap(codesIn)
  const listed = [...read('docs/errors.md').matchAll(/^\| `([A-Z0-9_]+)` /gm)].map(([, code]) => code)
  expect(new Set(listed)).toEqual(new Set(typed))
  expect(typed).toEqual(
    expect.arrayContaining(
      ['crates/core/src/error.rs', 'crates/core/src/verifier/rejection.rs'].flatMap(codesIn),
    ),
  )
})
