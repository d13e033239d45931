import { encode } from 'uqr'
import { note } from './print'

/** The light margin that a scanner needs, in modules. */
const QUIET_ZONE = 4
/** From the 256-colour cube, which themes leave alone. */
const WHITE_ON_BLACK = '\x1b[38;5;231;48;5;16m'
const RESET = '\x1b[0m'

/** Draws a link as a QR code, if standard error is a terminal. */
export function showQrCode(link: string): void {
  const { stderr, env } = process
  if (!stderr.isTTY) return
  const rows = drawRows(encode(link, { border: QUIET_ZONE }).data)
  const width = rows[0]?.length ?? 0
  if (stderr.columns > 0 && stderr.columns < width)
    return note(`The QR code is left out, as it needs a window ${width} columns wide.`)
  const isPlain = Boolean(env.NO_COLOR) || env.TERM === 'dumb'
  stderr.write(rows.map((row) => `${isPlain ? row : WHITE_ON_BLACK + row + RESET}\n`).join(''))
}

/** Two rows of modules to a line. The light ones are inked, so that without colours it suits a dark terminal. */
function drawRows(isDark: boolean[][]): string[] {
  const blockAt = (row: number, column: number) =>
    '█▄▀ '[Number(isDark[row]?.[column]) + 2 * Number(isDark[row + 1]?.[column] ?? false)]
  return isDark.flatMap((modules, row) =>
    row % 2 === 0 ? [modules.map((_, column) => blockAt(row, column)).join('')] : [],
  )
}
