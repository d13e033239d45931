// Puts measured figures into the manual.
import { readFile, writeFile } from 'node:fs/promises'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'

import { root } from './libraries'
import { figure } from './measure'

const PAGE = 'docs/performance.md'

/** Prints a table, and puts it between the page's markers of this name. Only the default settings are published. */
export async function publishTable(
  name: string,
  rows: string[][],
  write = true,
  path = PAGE,
): Promise<boolean> {
  const [heading] = rows
  const rule = heading.map((_, column) => (column === 0 ? '---' : '--:'))
  const table = rows.toSpliced(1, 0, rule).map((cells) => `| ${cells.join(' | ')} |`)
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${process.platform}-${process.arch}`
  const block = await tidy(`${table.join('\n')}\n\nMeasured on ${machine}, Node ${process.versions.node}.\n`)
  console.log(`\n${block}`)
  if (!write || Object.keys(process.env).some((variable) => variable.startsWith('ANONCREDS_'))) return false

  const [start, end] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`]
  const page = await readFile(join(root, path), 'utf8')
  const [from, to] = [page.indexOf(start), page.indexOf(end)]
  if (from < 0 || to < from) throw new Error(`${path} has no place for "${name}"`)
  await writeFile(
    join(root, path),
    await tidy(`${page.slice(0, from)}${start}\n\n${block}\n${page.slice(to)}`),
  )
  console.log(`Written to ${path}.`)
  return true
}

/** Draws a bar for each ratio, on a linear scale, with a line where the two libraries are level. */
export async function publishChart(bars: { label: string; ratio: number }[]): Promise<void> {
  const [width, labelWidth, barsWidth, top, step] = [840, 370, 410, 44, 24]
  const height = top + bars.length * step + 28
  const scale = barsWidth / Math.max(1, ...bars.map(({ ratio }) => ratio))
  const at = (ratio: number) => Math.round(labelWidth + ratio * scale)
  const title = 'Speed as a multiple of the official wrapper’s'
  const shapes = bars.flatMap(({ label, ratio }, row) => {
    const y = top + row * step
    return [
      `<text x="${labelWidth - 10}" y="${y + 13}" text-anchor="end">${label}</text>`,
      `<rect x="${labelWidth}" y="${y}" width="${at(ratio) - labelWidth}" height="17" fill="#2f6fb3"/>`,
      `<text x="${Math.max(at(ratio), at(1)) + 6}" y="${y + 13}">${figure(ratio)}×</text>`,
    ]
  })
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${width / 2}" y="24" text-anchor="middle" font-size="15" font-weight="bold">${title}</text>`,
    ...shapes,
    `<path d="M${at(1)} ${top - 6}V${height - 26}" stroke="#1f2328" stroke-dasharray="3 3"/>`,
    `<text x="${at(1)}" y="${height - 10}" text-anchor="middle">official wrapper</text>`,
    '</svg>\n',
  ]
  await writeFile(join(root, 'docs/performance.svg'), svg.join('\n'))
}

async function tidy(markdown: string): Promise<string> {
  // Loaded late, so that it is no part of the memory that benchmarks measure.
  const { format, resolveConfig } = await import('prettier')
  return format(markdown, { ...(await resolveConfig(join(root, PAGE))), parser: 'markdown' })
}
