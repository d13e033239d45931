// An ESLint rule: imports in src/ point down the layers, and never form a circle. Unlike the usual plugins it
// counts type imports too, since a reader has to follow those as well.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'

/** A folder may import from its own row and from those below it. */
const LAYERS = [
  ['cli'],
  ['didcomm', 'credo'],
  ['index.ts'],
  ['roles', 'compat', 'ontology', 'bbs'],
  ['ledger'],
  ['store'],
  ['objects'],
  ['support'],
]

/** @type {Map<string, string[]>} */
const importsByFile = new Map()

/** @type {(from: string, specifier: string) => string[]} */
function resolve(from, specifier) {
  if (!specifier.startsWith('.')) return []
  const path = join(dirname(from), specifier)
  return [`${path}.ts`, join(path, 'index.ts')].filter((file) => existsSync(file)).slice(0, 1)
}

/** @type {(file: string, text?: string) => string[]} */
function importsOf(file, text) {
  let imports = importsByFile.get(file)
  if (!imports || text !== undefined) {
    const { importedFiles } = ts.preProcessFile(text ?? readFileSync(file, 'utf8'))
    imports = importedFiles.flatMap(({ fileName }) => resolve(file, fileName))
    importsByFile.set(file, imports)
  }
  return imports
}

/** The shortest chain of imports from one file to another. @type {(start: string, end: string) => string[] | undefined} */
function chain(start, end) {
  const paths = new Map([[start, [start]]])
  for (const [file, path] of paths) {
    if (file === end) return path
    for (const next of importsOf(file)) if (!paths.has(next)) paths.set(next, [...path, next])
  }
  return undefined
}

/** @type {import('eslint').Rule.RuleModule} */
export const importOrder = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { filename } = context
    /** @type {(file: string) => string} */
    const name = (file) => relative(join(context.cwd, 'src'), file)
    /** @type {(file: string) => number} */
    const layer = (file) => LAYERS.findIndex((row) => row.includes(name(file).split(sep)[0] ?? ''))
    return {
      Program(node) {
        /** @param {string} message */
        const report = (message) => context.report({ loc: { line: 1, column: 0 }, node, message })
        if (layer(filename) < 0) report('This folder has no place among the layers')
        for (const target of new Set(importsOf(filename, context.sourceCode.text))) {
          const circle = chain(target, filename)
          if (circle) report(`Imports form a circle: ${[filename, ...circle].map(name).join(' → ')}`)
          else if (layer(target) < layer(filename)) report(`${name(target)} is in a higher layer`)
        }
      },
    }
  },
}
