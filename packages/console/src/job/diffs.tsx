import { diffLines } from '@exed/client/diffs'
import { byName, plural, Status } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { type Line, tonedDiff } from '@exed/log'
import { useMemo } from 'preact/hooks'
import { Empty } from '../parts/basics.js'
import { LazyList } from '../parts/lazy-list.js'
import type { Board, Row } from './board.js'
import type { Chosen } from './chosen.js'
import { StepName } from './grid.js'
import { FIRST_LINES, HostLinks, Lines } from './output.js'

interface Change {
  step: number
  hosts: string[]
  lines: Line[]
}

const worked = new WeakMap<Entry, string>()

function changesOf({ steps, job }: Board, rows: Row[]): Change[] {
  return steps.flatMap((_, step) => {
    const alike = new Map<string, string[]>()
    for (const { host, cells } of rows) {
      const entry = cells[step]?.entry
      if (entry?.status !== Status.changed || !(entry.diffed ?? job.operate_args.diff)) continue
      const text = worked.get(entry) ?? diffLines(entry).join('\n')
      worked.set(entry, text)
      if (text && !alike.get(text)?.push(host)) alike.set(text, [host])
    }
    return [...alike]
      .toSorted(([, a], [, b]) => b.length - a.length)
      .map(([text, hosts]) => ({ step, hosts: hosts.toSorted(byName), lines: tonedDiff(text.split('\n')) }))
  })
}

export function Diffs({ board, chosen }: { board: Board; chosen: Chosen }) {
  const { part_of: part } = board.job
  const changes = useMemo(() => changesOf(board, chosen.rows), [board.events.length, chosen.key])
  if (changes.length === 0) {
    return (
      <Empty title="No diffs">
        {board.job.operate_args.diff
          ? 'No step has reported a change to a file.'
          : 'A job has them if it is run with "Show diffs", as a plan is.'}
      </Empty>
    )
  }
  return (
    <section class="diffs" aria-label={part ? `Diffs of ${part.step}` : 'Diffs'}>
      <LazyList items={changes} heightOf={({ lines }) => 100 + 19 * Math.min(lines.length, FIRST_LINES)}>
        {({ step, hosts, lines }, index) => (
          <article key={index} class="card change">
            <h2>
              <StepName name={board.steps[step]!} />
            </h2>
            <p>
              <HostLinks hosts={hosts} />{' '}
              {hosts.length > 1 && <span class="muted">· the same on {plural(hosts.length, 'host')}</span>}
            </p>
            <Lines lines={lines} />
          </article>
        )}
      </LazyList>
    </section>
  )
}
