import type { Entry } from '@exed/core'
import { structuredPatch } from 'diff'

interface Change {
  before?: unknown
  after?: unknown
  before_header?: string
  after_header?: string
  prepared?: string
  [whySkipped: string]: unknown
}

const DIFF_TIMEOUT_MS = 1000
const SKIPPED = {
  dst_binary: 'the file is binary',
  src_binary: 'the new content is binary',
  dst_larger: 'the file is too large',
  src_larger: 'the new content is too large',
}

/** An entry's changes as the lines of a unified diff. */
export function diffLines(entry: Entry): string[] {
  const result = (entry.result ?? entry) as { diff?: Change | Change[]; results?: unknown; dest?: unknown }
  const sources = [result, ...(Array.isArray(result.results) ? (result.results as (typeof result)[]) : [])]
  const made = [...((entry.new_files as string[] | undefined) ?? [])]
  const nextMade = (change: Change) =>
    'after_header' in change && !('before_header' in change) ? made.shift() : undefined
  return sources.flatMap((source) =>
    [source?.diff ?? []]
      .flat()
      .flatMap((change) =>
        typeof change === 'object' && change ? linesOf(change, nextMade(change) ?? source.dest) : [],
      ),
  )
}

const range = (start: number, lines: number) => `${lines > 0 ? start : start - 1},${lines}`

function linesOf(
  { before = '', after = '', before_header, after_header, prepared, ...rest }: Change,
  dest: unknown,
): string[] {
  if (typeof prepared === 'string') return prepared.trimEnd().split('\n')
  const skipped = Object.entries(SKIPPED).find(([why]) => why in rest)
  if (skipped) return [`@@ no diff, because ${skipped[1]} @@`]
  const text = (side: unknown) =>
    typeof side === 'string' || side === null ? (side ?? '') : `${JSON.stringify(side, null, 2)}\n`
  const patch = structuredPatch('', '', text(before), text(after), '', '', {
    context: 3,
    timeout: DIFF_TIMEOUT_MS,
  })
  if (!patch) return ['@@ too many changes to show @@']
  const hunks = patch.hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ])
  // The second header is only where the content came from, and often a temporary file.
  const name = [before_header, dest, after_header && '(a new file)'].find(
    (given) => typeof given === 'string',
  )
  return hunks.length > 0 ? [`--- ${name ?? 'before'}`, `+++ ${name ?? 'after'}`, ...hunks] : []
}
