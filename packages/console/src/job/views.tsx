import { capitalised } from '@exed/core/text'
import { counts } from '@exed/log'
import { useRef } from 'preact/hooks'
import { Badge, Empty } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { useReveal } from '../place.js'
import { here, hostLink, type Query, setQuery } from '../route.js'
import type { Board, Row } from './board.js'
import { type Chosen, useChosen } from './chosen.js'
import { Detail } from './detail.js'
import { Diffs } from './diffs.js'
import { Grid, type Place } from './grid.js'
import { LogView } from './log.js'
import { Timeline } from './timeline.js'

/** Until something is chosen, the first failure, or else the first host's first step. */
function placeOf({ host, step }: Query, [first]: Row[]): Place | undefined {
  if (host) return { host, step: Number(step ?? 1) - 1 }
  if (!first || first.cells.length === 0) return undefined
  const failure = first.cells.findIndex((cell) => cell?.entry && counts(cell.entry))
  return { host: first.host, step: failure < 0 ? first.cells.findIndex(Boolean) : failure }
}

function GridView({ board, chosen: { rows }, query }: { board: Board; chosen: Chosen; query: Query }) {
  const place = placeOf(query, rows)
  const onSelect = ({ host, step }: Place) => setQuery({ host, step: `${step + 1}` })
  return (
    <div class="split">
      <Grid board={board} rows={rows} selected={place} onSelect={onSelect} />
      {place && <Detail board={board} place={place} />}
    </div>
  )
}

const TABS = { log: LogView, grid: GridView, timeline: Timeline, diffs: Diffs }

/** The views of a job's results, and the choice of hosts that they share. */
export function Views({ board, query }: { board: Board; query: Query }) {
  const all = board.sortedRows()
  const chosen = useChosen(board, all, query)
  const names = Object.keys(TABS) as (keyof typeof TABS)[]
  const tab = names.find((name) => name === query.tab) ?? (query.step ? 'grid' : 'log')
  const View = TABS[tab]
  const tally = new Map<string, number>()
  for (const row of all) tally.set(board.stateOf(row), (tally.get(board.stateOf(row)) ?? 0) + 1)
  const single = chosen.shows && chosen.rows.length === 1 && chosen.rows[0]!.host

  const element = useRef<HTMLDivElement>(null)
  const isLinked =
    ['step', 'hosts', 'state', 'q', 'only', 'at'].some((name) => query[name]) ||
    Boolean(query.tab && !board.job.operate_args.check)
  // What is above them grows while the job's events come in.
  useReveal(isLinked, board.isComplete || (board.job.state === 1 && board.events.length > 0), () =>
    query.step && tab === 'grid'
      ? element.current?.querySelector('#selected-cell')
      : element.current?.querySelector('[aria-busy=true]')
        ? undefined
        : element.current,
  )

  return (
    <div ref={element} class="views">
      <div class="tabs">
        <nav aria-label="Views of the job">
          {names.map((name) => (
            <a key={name} href={here({ tab: name })} aria-current={name === tab ? 'page' : undefined}>
              {capitalised(name)}
            </a>
          ))}
        </nav>
        <div class="filters">
          {[...tally].map(([state, count]) => (
            <a
              key={state}
              class="tally"
              href={here({ state: state === query.state ? undefined : state, hosts: undefined })}
              aria-current={state === query.state}
            >
              <Badge state={state} count={count} />
            </a>
          ))}
          <Filter label="Hosts" name="hosts" query={query} placeholder="all" />
          {single && <a href={hostLink(single)}>About {single}</a>}
          {chosen.shows && <a href={here({ hosts: undefined, state: undefined })}>All hosts</a>}
        </div>
      </div>
      {chosen.rows.length > 0 ? (
        <View board={board} chosen={chosen} query={query} />
      ) : (
        <Empty title="No host of this job matches" />
      )}
    </div>
  )
}
