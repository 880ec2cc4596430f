import { diffLines } from '@exed/client/diffs'
import { byName, plural, Status } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { isUnjudged } from '@exed/core/unjudged'
import { type Line, tonedDiff } from '@exed/log'
import { useMemo } from 'preact/hooks'
import { Badge, Empty } from '../parts/basics.js'
import { LazyList } from '../parts/lazy-list.js'
import type { Board, Row } from './board.js'
import type { Chosen } from './chosen.js'
import { StepName } from './grid.js'
import { FIRST_LINES, HostLinks, Lines } from './output.js'

const REMARKS = {
  changed: 'It would make a change, of which it shows no diff.',
  'not judged': 'A dry run cannot tell what it does, and it may run when the plan is applied.',
  'ran already':
    'It has "check_mode: false", so it ran for real in this dry run. Applying the plan runs it again.',
}

/** What a step does, or may do, on some hosts. */
export interface Change {
  step: number
  hosts: string[]
  state: keyof typeof REMARKS
  /** Empty if it has no diff. */
  lines: Line[]
}

const worked = new WeakMap<Entry, string>()

/** Those of a dry run are all that applying it would do. Of another job, only the diffs are wanted. */
export function changesOf({ steps, job }: Board, rows: Row[]): Change[] {
  const isDryRun = job.operate_args.check === true
  function diffOf(entry: Entry): string {
    const hasDiff = entry.diffed ?? job.operate_args.diff
    if (!worked.has(entry)) worked.set(entry, hasDiff ? diffLines(entry).join('\n') : '')
    return worked.get(entry)!
  }
  return steps.flatMap((_, step) => {
    const [alike, unjudged] = [new Map<string, string[]>(), [] as string[]]
    let state: Change['state'] = 'changed'
    for (const { host, cells } of rows) {
      const entry = cells[step]?.entry
      if (entry && isDryRun && isUnjudged(entry)) unjudged.push(host)
      if (entry?.status !== Status.changed) continue
      if (entry.for_real) state = 'ran already'
      const text = diffOf(entry)
      if ((text || isDryRun) && !alike.get(text)?.push(host)) alike.set(text, [host])
    }
    const changes = [...alike]
      .toSorted(([, a], [, b]) => b.length - a.length)
      .map(([text, hosts]) => ({ hosts, state, lines: text ? tonedDiff(text.split('\n')) : [] }))
    return [...changes, { hosts: unjudged, state: 'not judged' as const, lines: [] }]
      .filter(({ hosts }) => hosts.length > 0)
      .map((change) => ({ ...change, step, hosts: change.hosts.toSorted(byName) }))
  })
}

function NoChanges({ board: { job, isComplete } }: { board: Board }) {
  if (!isComplete)
    return <Empty title={job.state === 1 ? 'It has not ended, and has no diffs so far' : 'Loading…'} />
  if (job.operate_args.check)
    return (
      <Empty
        title={job.phase === 'done' ? 'No step would change anything' : 'It found no change before it ended'}
      />
    )
  return (
    <Empty title="No diffs">
      {job.operate_args.diff
        ? 'No step has reported a change to a file.'
        : 'A job has them if it is run with "Show diffs", as a plan is.'}
    </Empty>
  )
}

export function Diffs({ board, chosen }: { board: Board; chosen: Chosen }) {
  const { part_of: part } = board.job
  const changes = useMemo(() => changesOf(board, chosen.rows), [board.events.length, chosen.key])
  if (changes.length === 0) return <NoChanges board={board} />
  return (
    <section class="diffs" aria-label={part ? `Diffs of ${part.step}` : 'Diffs'}>
      <LazyList items={changes} heightOf={({ lines }) => 100 + 19 * Math.min(lines.length, FIRST_LINES)}>
        {({ step, hosts, lines, state }, index) => (
          <article key={index} class="card change">
            <h2>
              <StepName name={board.steps[step]!} />
            </h2>
            <p>
              <HostLinks hosts={hosts} />{' '}
              {hosts.length > 1 && lines.length > 0 && (
                <span class="muted">· the same on {plural(hosts.length, 'host')}</span>
              )}
            </p>
            {(lines.length === 0 || state !== 'changed') && (
              <p>
                <Badge state={state} /> {REMARKS[state]}
              </p>
            )}
            <Lines lines={lines} />
          </article>
        )}
      </LazyList>
      {board.job.state === 1 && <p class="muted">It has not ended, so more may follow.</p>}
    </section>
  )
}
