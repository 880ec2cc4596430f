import { formatDuration, plural } from '@exed/client/format'
import { isOwn } from '@exed/log'
import { useMemo } from 'preact/hooks'
import { Empty, lookOf } from '../parts/basics.js'
import { LazyList } from '../parts/lazy-list.js'
import { here, type Query, setQuery } from '../route.js'
import { type Board, type Row, stateOfCell } from './board.js'
import type { Chosen } from './chosen.js'
import { StepName } from './grid.js'

const BY_WEIGHT = ['skipped', 'ok', 'ignored', 'rescued', 'changed', 'running', 'unreachable', 'failed']
const MOST_SPANS = 50

type Span = [from: number, to: number]

interface Timing {
  step: number
  /** When any host was at it. With `serial` that is several times. */
  spans: Span[]
  ms: number
  state: string
  slowest: { host: string; ms: number }
  typicalMs: number
}

function timingOf(step: number, rows: Row[], now: number): Timing[] {
  const runs = rows.flatMap(({ host, cells, open }) => {
    const cell = cells[step]
    const to = cell?.endedAt ?? (cell && open?.cell === cell ? now : undefined)
    return cell && to && !(cell.entry && !cell.startedAt && isOwn(cell.entry))
      ? { host, from: cell.startedAt ?? cell.since, to, state: stateOfCell(cell) }
      : []
  })
  if (runs.length === 0) return []
  const spans: Span[] = []
  for (const { from, to } of runs.toSorted((a, b) => a.from - b.from)) {
    const last = spans.at(-1)
    if (last && from <= last[1]) last[1] = Math.max(last[1], to)
    else spans.push([from, to])
  }
  const times = runs.map(({ host, from, to }) => ({ host, ms: to - from })).toSorted((a, b) => b.ms - a.ms)
  const state = BY_WEIGHT.findLast((word) => runs.some((run) => run.state === word)) ?? 'ok'
  const ms = spans.reduce((sum, [from, to]) => sum + to - from, 0)
  return [{ step, spans, ms, state, slowest: times[0]!, typicalMs: times[Math.floor(times.length / 2)]!.ms }]
}

export function Timeline({ board, chosen, query }: { board: Board; chosen: Chosen; query: Query }) {
  const isLive = board.job.state === 1
  const now = isLive ? Math.floor(Date.now() / 1000) * 1000 : 0
  const timings = useMemo(
    () =>
      board.steps.flatMap((_, step) =>
        timingOf(step, chosen.rows, isLive ? Math.max(now, board.events.at(-1)?.at ?? 0) : 0),
      ),
    [board.events.length, chosen.key, now],
  )
  if (timings.length === 0) return <Empty title="No step has run" />
  const start = timings.reduce((least, { spans }) => Math.min(least, spans[0]![0]), Infinity)
  const length = timings.reduce((most, { spans }) => Math.max(most, spans.at(-1)![1]), start + 1) - start
  const share = (ms: number) => `${(100 * ms) / length}%`
  const bySlowest = query.sort === 'slowest'

  const row = ({ step, spans, ms, state, slowest, typicalMs }: Timing) => (
    <div key={step} class="timing">
      <a href={here({ tab: 'grid', host: slowest.host, step: `${step + 1}` })}>
        <StepName name={board.steps[step]!} />
      </a>
      <div class="track" role="img" aria-label={`${state}, from ${formatDuration(spans[0]![0] - start)}`}>
        {(spans.length > MOST_SPANS ? [[spans[0]![0], spans.at(-1)![1]] as Span] : spans).map(
          ([from, to]) => (
            <i
              key={from}
              class={lookOf(state)[1]}
              style={{ left: share(from - start), width: share(to - from) }}
            />
          ),
        )}
      </div>
      <span class="took">
        <b>{formatDuration(ms)}</b>
        {slowest.ms > 1000 && slowest.ms > 2 * typicalMs && (
          <small> waiting for {board.shortName(slowest.host)}</small>
        )}
      </span>
    </div>
  )
  return (
    <>
      <div class="filters">
        <span class="muted">
          {plural(timings.length, 'step')} in {formatDuration(length)}
        </span>
        <label class="check">
          <input
            type="checkbox"
            checked={bySlowest}
            onChange={() => setQuery({ sort: bySlowest ? undefined : 'slowest' })}
          />{' '}
          Slowest first
        </label>
      </div>
      <section class="card timeline" aria-label="Timeline">
        <LazyList items={bySlowest ? timings.toSorted((a, b) => b.ms - a.ms) : timings} heightOf={() => 30}>
          {row}
        </LazyList>
      </section>
    </>
  )
}
