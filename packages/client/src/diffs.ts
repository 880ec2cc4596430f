import type { Entry } from '@exed/core'
import { structuredPatch } from 'diff'

interface Change {
  before?: unknown
  after?: unknown
  before_header?: string
  after_header?: string
  prepared?: string
}

const DIFF_TIMEOUT_MS = 1000

/** An entry's changes as the lines of a unified diff. */
export function diffLines(entry: Entry): string[] {
  const result = (entry.result ?? entry) as { diff?: Change | Change[]; results?: unknown; dest?: unknown }
  const sources = [result, ...(Array.isArray(result.results) ? (result.results as (typeof result)[]) : [])]
  return sources.flatMap((source) =>
    [source?.diff ?? []].flat().flatMap((change) => linesOf(change, source.dest)),
  )
}

function linesOf(
  { before = '', after = '', before_header, after_header, prepared }: Change,
  dest: unknown,
): string[] {
  if (typeof prepared === 'string') return prepared.trimEnd().split('\n')
  const text = (side: unknown) => (typeof side === 'string' ? side : `${JSON.stringify(side, null, 2)}\n`)
  const patch = structuredPatch('', '', text(before), text(after), '', '', {
    context: 3,
    timeout: DIFF_TIMEOUT_MS,
  })
  if (!patch) return ['@@ too many changes to show @@']
  const hunks = patch.hunks.flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ])
  // The second header is often only the temporary file that Ansible copied from.
  const name = before_header ?? (dest as string | undefined) ?? after_header?.split('/').at(-1)
  return hunks.length > 0 ? [`--- ${name ?? 'before'}`, `+++ ${name ?? 'after'}`, ...hunks] : []
}
