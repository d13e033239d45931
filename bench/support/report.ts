// Prints measured figures, and puts the main ones into the manual.
import { readFile, writeFile } from 'node:fs/promises'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'

import { root } from './libraries'
import { figure } from './measure'

const PAGE = 'docs/explanations/performance.md'
const CHART = 'docs/explanations/performance.svg'
const [START, END] = ['<!-- bench:compare -->', '<!-- /bench:compare -->']

/** Prints a table whose first row is its heading, and names the machine. */
export async function printTable(rows: string[][]): Promise<void> {
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${process.platform}-${process.arch}`
  console.log(`\n${await tidy(markdownOf(rows))}\nMeasured on ${machine}, Node ${process.versions.node}.\n`)
}

/** Puts the comparison with the official wrapper between the page's markers. */
export async function publishTable(rows: string[][]): Promise<void> {
  const page = await readFile(join(root, PAGE), 'utf8')
  const [from, to] = [page.indexOf(START), page.indexOf(END)]
  if (from < 0 || to < from) throw new Error(`${PAGE} has no place for the table`)
  const rewritten = `${page.slice(0, from)}${START}\n\n${markdownOf(rows)}\n\n${page.slice(to)}`
  await writeFile(join(root, PAGE), await tidy(rewritten))
  console.log(`Written to ${PAGE}. See that the page names this machine.`)
}

function markdownOf(rows: string[][]): string {
  const rule = rows[0].map((_, column) => (column === 0 ? '---' : '--:'))
  return rows
    .toSpliced(1, 0, rule)
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n')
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
  await writeFile(join(root, CHART), svg.join('\n'))
}

async function tidy(markdown: string): Promise<string> {
  // Loaded late, so that it is no part of the memory that benchmarks measure.
  const { format, resolveConfig } = await import('prettier')
  return format(markdown, { ...(await resolveConfig(join(root, PAGE))), parser: 'markdown' })
}
