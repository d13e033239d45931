// What the limits benchmark runs. Each piece of work gets a process of its own.

/** Builds an input, which is not timed, and gives the call to time. */
export type Prepare<Size extends unknown[] = []> = (...size: Size) => Work | Promise<Work>
export type Work = () => unknown

/** Input of `limit` gets one outcome, and of `limit + 1` another. An outcome is `ok`, or an error's or a verdict's code. */
export interface Limit {
  name: string
  limit: number
  prepare: Prepare<[size: number]>
  /** `ok` by default. */
  within?: string
  /** `LIMIT_EXCEEDED` by default. */
  past?: string
}

/** Input that is built to cost as much as it can. */
export interface Costly {
  name: string
  prepare: Prepare
  outcome: string
}

/** Work that is measured at `usual`, and at ten times it. */
export interface Growth {
  name: string
  usual: number
  /** Another bound on the ratio of times, where the runtime itself is slower than linear. */
  mostRatio?: number
  prepare: Prepare<[size: number]>
}

export const KIB = 1 << 10
export const MIB = 1 << 20

export const range = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index))
export const names = (count: number) => range(count, (index) => `a${index}`)
export const byName = <T>(count: number, value: T) =>
  Object.fromEntries(names(count).map((name) => [name, value]))
export const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)
/** The JSON text of an array that repeats one item. */
export const repeated = (count: number, item: string) => `[${`${item},`.repeat(count - 1)}${item}]`

/** Prepares by making the input, and times its use. */
export function using<Size extends unknown[], Input>(
  make: (...size: Size) => Input | Promise<Input>,
  use: (input: Input) => unknown,
): Prepare<Size> {
  return async (...size) => {
    const input = await make(...size)
    return () => use(input)
  }
}
