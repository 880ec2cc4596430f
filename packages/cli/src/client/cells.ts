import { printTable } from '../table.js'
import { inert } from './terminal.js'

/** As in 2027-01-31 13:00:00 +01:00. */
export function localTime(seconds: number): string {
  const date = new Date(seconds * 1000)
  const east = -date.getTimezoneOffset()
  const offset = new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16)
  const clock = new Date(date.getTime() + east * 60_000).toISOString().slice(0, 19).replace('T', ' ')
  return `${clock} ${east === 0 ? 'UTC' : (east > 0 ? '+' : '-') + offset}`
}

function cell(text: string, width: number): string {
  const line = inert(text).replace(/\s+/g, ' ')
  return line.length > width ? `${line.slice(0, width - 1)}…` : line
}

/** The first column names the row, and so is never cut. */
export function printRows(head: string[], rows: string[][]): void {
  printTable(
    head,
    rows.map((row) => row.map((text, column) => cell(text, column === 0 ? Infinity : 40))),
  )
}

export function printNames(names: string[], ifNone: string): void {
  if (names.length > 0) console.log(inert(names.join('\n')))
  else console.error(`exed: ${ifNone}`)
}
