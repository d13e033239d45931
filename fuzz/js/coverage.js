// Counts which way each condition in the built package goes. Load this before the package.
const Module = require('node:module')
const { join, sep } = require('node:path')
const ts = require('typescript')

const DIST = join(__dirname, '../../dist') + sep
const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind
const SHORT_CIRCUITS = [AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken]

/** @type {Map<number, number>} */
const counts = new Map()
/** @type {Set<number>} */
const known = new Set()
let conditions = 0

/**
 * @param {number} condition
 * @param {unknown} value
 */
function count(condition, value) {
  const way = 3 * condition + (value ? 2 : value == null ? 1 : 0)
  counts.set(way, (counts.get(way) ?? 0) + 1)
  return value
}

/** @param {ts.Node} node */
function conditionOf(node) {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node)) return node.expression
  if (ts.isConditionalExpression(node) || ts.isForStatement(node)) return node.condition
  if (ts.isBinaryExpression(node) && SHORT_CIRCUITS.includes(node.operatorToken.kind)) return node.left
}

/** @param {string} source */
function instrument(source) {
  const file = ts.createSourceFile('module.js', source, ts.ScriptTarget.Latest)
  const pieces = source.split('')
  /** @param {ts.Node} node */
  const visit = (node) => {
    ts.forEachChild(node, visit)
    const condition = conditionOf(node)
    if (!condition) return
    const start = condition.getStart(file)
    pieces[start] = ` countCondition(${conditions++}, (${pieces[start]}`
    pieces[condition.end - 1] += '))'
  }
  visit(file)
  return pieces.join('')
}

/** Whether a condition went a new way since the last call, or did so a new power of two of times. */
function sawSomethingNew() {
  const before = known.size
  for (const [way, times] of counts) known.add(32 * way + Math.clz32(times))
  counts.clear()
  return known.size > before
}

const loader = /** @type {{ _compile(source: string, path: string): unknown }} */ (
  /** @type {unknown} */ (Module.prototype)
)
const compile = loader._compile
/** @type {typeof compile} */
loader._compile = function (source, path) {
  return compile.call(this, path.startsWith(DIST) ? instrument(source) : source, path)
}
Object.assign(globalThis, { countCondition: count })

module.exports = { sawSomethingNew, features: () => known.size }
