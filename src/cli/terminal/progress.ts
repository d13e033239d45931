import type { LongJobOptions } from '../../support/jobs'

const QUIET_MS = 300
const REDRAW_MS = 200
const WIDEST_BAR = 30
const CLEAR_LINE = '\r\x1b[K'

/** Runs long work, with a bar if standard error is a terminal. Ctrl-C asks the work to stop; a second one ends the process. */
export async function withProgress<T>(
  label: string,
  work: (job: Required<LongJobOptions>) => Promise<T>,
): Promise<T> {
  const { stderr } = process
  const [controller, started] = [new AbortController(), Date.now()]
  const abort = () => controller.abort()
  let [done, drawn] = [0, false]

  const draw = () => {
    const elapsed = Date.now() - started
    if (elapsed < QUIET_MS) return
    const figures = `${Math.floor(done * 100)}% ${Math.floor(elapsed / 1000)}s`
    // A line that wraps cannot be redrawn.
    const room = (stderr.columns || 80) - 1
    const width = Math.max(5, Math.min(WIDEST_BAR, room - label.length - 14))
    const bar = '#'.repeat(Math.floor(done * width)).padEnd(width, '-')
    stderr.write(CLEAR_LINE + `${label} [${bar}] ${figures}`.slice(-room))
    drawn = true
  }
  const timer = stderr.isTTY && process.env.TERM !== 'dumb' ? setInterval(draw, REDRAW_MS) : undefined
  process.once('SIGINT', abort)
  try {
    return await work({ signal: controller.signal, onProgress: (fraction) => void (done = fraction) })
  } finally {
    process.off('SIGINT', abort)
    clearInterval(timer)
    if (drawn) stderr.write(CLEAR_LINE)
  }
}
