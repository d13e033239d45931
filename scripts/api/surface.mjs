// Flattens an API report into the paths that a program can use, such as `Issuer.prototype.offer(0).definitionId`,
// and compares two of them. Types may be renamed, split or widened, as long as each path keeps its promise.
import { join } from 'node:path'
import ts from 'typescript'
import { root } from '../shell.mjs'

/**
 * @typedef {object} Place
 * @property {boolean} given Whether the program gives this value, rather than gets it.
 * @property {Set<string>} kinds What it can be: primitives, literals, classes, `object` and `function`.
 * @property {boolean} required
 * @property {string} parent
 * @property {string} [base] The class that an exported class extends.
 * @typedef {Map<string, Place>} Surface
 */

const FILE = join(root, 'api', 'report.d.ts').replaceAll('\\', '/')
/** @type {Map<string, ts.SourceFile | undefined>} */
const libraryFiles = new Map()

/** @param {string} report */
function compile(report) {
  const options = {
    strict: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: ['node'],
  }
  const host = ts.createCompilerHost(options)
  const read = host.getSourceFile
  // Without it a declaration file exports everything, and the reports hold helpers too.
  const text = `${/^```ts\n(.*)^```/ms.exec(report)?.[1]}\nexport {}`
  host.getSourceFile = (name, version) => {
    if (name === FILE) return ts.createSourceFile(name, text, version, true)
    if (!libraryFiles.has(name)) libraryFiles.set(name, read(name, version))
    return libraryFiles.get(name)
  }
  const program = ts.createProgram([FILE], options, host)
  return {
    checker: program.getTypeChecker(),
    file: /** @type {ts.SourceFile} */ (program.getSourceFile(FILE)),
  }
}

/**
 * @param {string} report The text of a file in api/.
 * @returns {Surface}
 */
export function surfaceOf(report) {
  const { checker, file } = compile(report)
  /** @type {Surface} */
  const surface = new Map()

  /** @type {(symbol: ts.Symbol | undefined) => boolean} */
  const isForeign = (symbol) => symbol?.declarations?.every((node) => node.getSourceFile() !== file) ?? false
  /** @type {(symbol: ts.Symbol) => boolean} */
  const isPublic = ({ name, valueDeclaration: node }) =>
    !/^(#|__)/.test(name) &&
    !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier)

  /** @type {(parent: string, step: string, type: ts.Type, given: boolean, required: boolean, seen: ts.Type[]) => void} */
  function visit(parent, step, type, given, required, seen) {
    const path = parent + step
    const place = surface.get(path) ?? { given, kinds: new Set(), required, parent }
    place.required &&= required
    surface.set(path, place)
    const isOpen = type.flags & (ts.TypeFlags.TypeParameter | ts.TypeFlags.Conditional)
    const known = isOpen ? (checker.getBaseConstraintOfType(type) ?? type) : type
    const members = known.isUnion() ? known.types : [known]
    for (const member of members) {
      const { symbol } = member
      const isInstance = symbol?.flags & ts.SymbolFlags.Class && member !== checker.getTypeOfSymbol(symbol)
      const isNamed = isInstance || (symbol?.flags & ts.SymbolFlags.Interface && isForeign(symbol))
      if (!(member.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
        place.kinds.add(checker.typeToString(member))
      else if (isNamed && step !== '.prototype') {
        place.kinds.add(symbol.name.replace(/^Readonly|_\d+$/, ''))
        const [first] = isForeign(symbol)
          ? checker.getTypeArguments(/** @type {ts.TypeReference} */ (member))
          : []
        if (
          first &&
          !seen.includes(member) &&
          /Promise|Array$|Iter|Generator/.test(symbol.name) &&
          !/\dArray/.test(symbol.name)
        )
          visit(path, '<>', first, given, true, [...seen, member])
      } else {
        place.kinds.add(member.getCallSignatures().length > 0 ? 'function' : 'object')
        if (!seen.includes(member)) visitMembers(path, member, members, given, [...seen, member])
      }
    }
  }

  /** @type {(path: string, type: ts.Type, alternatives: ts.Type[], given: boolean, seen: ts.Type[]) => void} */
  function visitMembers(path, type, alternatives, given, seen) {
    const objects = alternatives.filter(
      (other) => other.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
    )
    const properties = checker.getPropertiesOfType(type).filter(isPublic)
    for (const property of checker.isTupleType(type)
      ? properties.filter(({ name }) => /^\d/.test(name))
      : properties) {
      const inAll = objects.every((other) => checker.getPropertyOfType(other, property.name))
      const required = inAll && !(property.flags & ts.SymbolFlags.Optional)
      visit(path, `.${property.name}`, checker.getTypeOfSymbol(property), given, required, seen)
    }
    for (const { type: element } of checker.getIndexInfosOfType(type))
      visit(path, '[]', element, given, false, seen)
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, index) => {
        const node = parameter.valueDeclaration
        const optional = node && ts.isParameter(node) && Boolean(node.questionToken ?? node.dotDotDotToken)
        visit(path, `(${index})`, checker.getTypeOfSymbol(parameter), !given, !optional, seen)
      })
      visit(path, '()', signature.getReturnType(), given, true, seen)
    }
  }

  for (const exported of checker.getExportsOfModule(
    /** @type {ts.Symbol} */ (checker.getSymbolAtLocation(file)),
  )) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
    if (symbol.flags & ts.SymbolFlags.Value)
      visit('', exported.name, checker.getTypeOfSymbol(symbol), false, true, [])
    else surface.set(exported.name, { given: false, kinds: new Set(), required: true, parent: '' })
    const declared = checker.getDeclaredTypeOfSymbol(symbol)
    const [base] = declared.isClass() ? checker.getBaseTypes(declared) : []
    Object.assign(surface.get(exported.name) ?? {}, { base: base?.symbol?.name })
  }
  return surface
}

/** @type {(kind: string, kinds: Set<string>) => boolean} */
function isCovered(kind, kinds) {
  const wide = kind.startsWith('"') ? 'string' : /^-?\d/.test(kind) ? 'number' : kind
  return [kind, wide, 'unknown', 'any'].some((candidate) => kinds.has(candidate))
}

/**
 * Each way in which a program written against one surface could fail on the next.
 * @param {Surface} released
 * @param {Surface} current
 */
export function breaksBetween(released, current) {
  /** @type {string[]} */
  const breaks = []
  for (const [path, before] of released) {
    const now = current.get(path)
    if (!now) {
      const parent = current.get(before.parent)
      if (before.parent === '' || (parent && !isCovered('unknown', parent.kinds)))
        breaks.push(`${path} is gone`)
      continue
    }
    // Lists of codes may grow, and a call that gave nothing may give something.
    const [had, has] = before.given ? [before.kinds, now.kinds] : [now.kinds, before.kinds]
    const odd = [...had].filter(
      (kind) =>
        !isCovered(kind, has) &&
        (before.given ? !has.has(current.get(kind)?.base ?? '') : !(kind.startsWith('"') || has.has('void'))),
    )
    const lostCodes = before.given
      ? []
      : [...before.kinds].filter((kind) => kind.startsWith('"') && !isCovered(kind, now.kinds))
    if (odd.length > 0)
      breaks.push(`${path} ${before.given ? 'no longer takes' : 'can now be'} ${odd.join(', ')}`)
    if (lostCodes.length > 0) breaks.push(`${path} can no longer be ${lostCodes.join(', ')}`)
    if (!before.given && before.required && !now.required) breaks.push(`${path} may now be missing`)
  }
  for (const [path, { given, required, parent }] of current) {
    if (given && required && released.has(parent) && !released.get(path)?.required && !path.endsWith('<>'))
      breaks.push(`${path} is now required`)
  }
  return breaks
}
