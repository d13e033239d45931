// This library beside the official wrapper, under each kernel that the processor has: `npm run bench`. To run some
// parts only, and publish nothing: `npm run bench -- compare verify issuance`.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

import { Field } from './compare/field'
import { parts } from './compare/parts'
import { Table } from './compare/table'
import { printTable, publishChart, publishTable } from './support/report'

async function measure(chosen: [string, (typeof parts)[keyof typeof parts]][]): Promise<Table> {
  const [field, tailsDirectory] = [new Field(), mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))]
  try {
    const keys = await field.official.run('createKeys')
    await field.findKernels(keys)
    const table = new Table(field.all)
    for (const [name, part] of chosen) {
      console.log(`Measuring: ${name}`)
      await part({ field, table, keys, tailsDirectory })
    }
    return table
  } finally {
    field.stop()
    rmSync(tailsDirectory, { recursive: true })
  }
}

async function main(named: string[]) {
  const chosen = Object.entries(parts).filter(([name]) => named.length === 0 || named.includes(name))
  if (chosen.length < named.length) throw new Error(`The parts are: ${Object.keys(parts).join(', ')}`)
  const table = await measure(chosen)
  console.log('\nProcessor time on all threads, which other programs disturb less:')
  await printTable(table.milliseconds('cpu'))
  await printTable(table.ratios('cpu'))
  console.log('Time on the clock:')
  await printTable(table.ratios('wall'))
  // The manual gives the whole table, under the default settings.
  if (named.length > 0 || Object.keys(process.env).some((name) => name.startsWith('ANONCREDS_'))) return
  await publishTable(table.ratios('wall'))
  await publishChart(table.bars())
}

void main(process.argv.slice(2))
