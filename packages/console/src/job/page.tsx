import { plural, subjectOf } from '@exed/client/format'
import { useAction } from '../load.js'
import { Await, Badge, Empty, Heading, lookOf, Problem, When } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { Commit } from '../parts/project.js'
import { link, type Query, type Route, setQuery } from '../route.js'
import { useSession } from '../session.js'
import { durationOf } from '../views/jobs.js'
import type { Batch, Board, Row } from './board.js'
import { Controls } from './controls.js'
import { Detail } from './detail.js'
import { Grid, type Place } from './grid.js'
import { useBoard } from './use-board.js'

function Batches({ batches }: { batches: Batch[] }) {
  if (batches.length === 0) return null
  const done = batches.filter(({ state }) => state === 'done').length
  return (
    <section class="batches" aria-label="Batches">
      <span>
        {done} of {batches.length} batches done
      </span>
      <ol>
        {batches.map(({ number, hosts, state }) => {
          const label = `Batch ${number}: ${state}${hosts ? `, ${plural(hosts, 'host')}` : ''}`
          return (
            <li key={number} class={lookOf(state)[1]} title={label} aria-label={label}>
              {lookOf(state)[0]} {number}
            </li>
          )
        })}
      </ol>
    </section>
  )
}

/** Until something is chosen, the first failure, or else the first host's latest step. */
function placeOf({ host, step }: Query, [first]: Row[]): Place | undefined {
  if (host) return { host, step: Number(step ?? 1) - 1 }
  if (!first || first.cells.length === 0) return undefined
  const failure = first.cells.findIndex(
    (cell) => cell?.entry?.msg !== undefined && !cell.entry.ignored && !cell.entry.rescued,
  )
  return { host: first.host, step: failure < 0 ? first.cells.length - 1 : failure }
}

function Job({ board, query }: { board: Board; query: Query }) {
  const { busy, error, act } = useAction()
  const { projects } = useSession()
  const { job } = board
  const all = board.sortedRows()
  const rows = all.filter(({ host }) => host.includes(query.find ?? ''))
  const place = placeOf(query, rows)
  const tally = new Map<string, number>()
  for (const row of all) tally.set(board.stateOf(row), (tally.get(board.stateOf(row)) ?? 0) + 1)

  return (
    <>
      <Heading title={`${job.operate} ${subjectOf(job)}`}>
        <Controls job={job} busy={busy} act={act} />
      </Heading>
      <p class="meta">
        <span role="status">
          <Badge state={job.phase} />
        </span>
        <span>
          by <b>{job.actor}</b>
          {job.approved_by && (
            <>
              , approved by <b>{job.approved_by}</b>
            </>
          )}
        </span>
        {(projects.length > 1 || job.project !== 'default') && (
          <span>
            in <b>{job.project}</b>
          </span>
        )}
        <Commit job={job} />
        <When seconds={job.startat} />
        <span>{durationOf(job)}</span>
        {job.retry_of && <a href={link(`jobs/${job.retry_of}`)}>a retry</a>}
        <code>{job.jid}</code>
      </p>
      <Problem error={error} />
      {job.error && <p class={job.phase === 'cancelled' ? 'notice' : 'notice bad'}>{job.error}</p>}
      {job.warnings.length > 0 && (
        <details class="notice" open={job.warnings.length <= 3}>
          <summary>{plural(job.warnings.length, 'warning')}</summary>
          <ul>
            {job.warnings.map((text) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
        </details>
      )}
      {job.waiting && (
        <p class="notice">
          It waits: {job.waiting.message}.{' '}
          {job.waiting.jid && <a href={link(`jobs/${job.waiting.jid}`)}>Open that job</a>}
        </p>
      )}
      <details open={job.phase === 'awaiting_approval'}>
        <summary>Request</summary>
        <pre tabindex={0}>{JSON.stringify(job.operate_args, null, 2)}</pre>
      </details>
      <Batches batches={board.batches()} />
      <div class="filters">
        {all.length > 12 && <Filter label="Find a host" name="find" query={query} />}
        {[...tally].map(([state, count]) => (
          <Badge key={state} state={state} count={count} />
        ))}
      </div>
      <div class="split">
        {rows.length > 0 ? (
          <Grid
            board={board}
            rows={rows}
            selected={place}
            onSelect={({ host, step }) => setQuery({ host, step: `${step + 1}` })}
          />
        ) : (
          <Empty title="No host of this job has that in its name" />
        )}
        {place && <Detail board={board} place={place} />}
      </div>
    </>
  )
}

export function JobPage({ id = '', query }: Route) {
  const { board, error } = useBoard(id)
  return <Await loaded={{ data: board, error }}>{(loaded) => <Job board={loaded} query={query} />}</Await>
}
