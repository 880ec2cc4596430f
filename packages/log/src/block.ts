import type { StatusWord } from '@exed/core'

export type Tone =
  Exclude<StatusWord, 'announce'> | 'strong' | 'dim' | 'warning' | 'added' | 'removed' | 'hunk'

export interface Line {
  text: string
  tone?: Tone
}

/** A piece of a log, not yet written for any medium. */
export interface Block {
  kind: 'play' | 'step' | 'result' | 'remark'
  /** Those that had this same result. */
  hosts?: string[]
  /** For a table: the room that its hosts' names take. */
  width?: number
  label: string
  tone?: Tone
  /** A loop's item, or what else tells this result from others. */
  detail?: string
  body?: Line[]
}

export function linesOf(text: string, tone?: Tone): Line[] {
  const trimmed = text.trimEnd()
  return trimmed === '' ? [] : trimmed.split(/\r?\n/).map((line) => ({ text: line, tone }))
}

export function oneLine(text: string, longest = Infinity): string {
  const line = text
    .slice(0, 4 * longest)
    .replace(/\s+/g, ' ')
    .trim()
  return line.length > longest ? `${line.slice(0, longest - 1)}…` : line
}
