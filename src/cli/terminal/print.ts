// Everything that the command prints passes through here, so no text from a credential can steer a terminal.
import type { Outcome } from '../outcome'

/** Escapes control, direction and other invisible characters, line breaks included. */
export function printable(text: string): string {
  return text.replace(
    /[\p{C}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  )
}

/** A name or a value, whole and in quotes, so that it cannot pass for the words around it. */
export function quoted(value: unknown): string {
  return JSON.stringify(value) ?? 'nothing'
}

/** Seconds since 1970, in UTC. */
export function timeText(seconds: number): string {
  const date = new Date(seconds * 1000)
  return Number.isNaN(date.getTime())
    ? `${seconds} seconds after 1970`
    : date.toISOString().replace('.000', '')
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`)
}

export function print({ json, text, notes = [] }: Outcome, wantsJson: boolean): void {
  if (wantsJson || !text) process.stdout.write(`${asciiJson(json)}\n`)
  else for (const line of text) process.stdout.write(`${printable(line)}\n`)
  if (!wantsJson) notes.forEach(note)
}

/** Says something to the person, on standard error. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`)
}

/** In ASCII, JSON also survives a shell that recodes what it redirects, as PowerShell does. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
