import { gateOf, plural, shortId, subjectOf } from '@exed/client/format'
import { isAmong } from '@exed/log'
import { useEffect } from 'preact/hooks'
import { useAction, useLoad } from '../load.js'
import { Await, Badge, Heading, lookOf, Problem, When } from '../parts/basics.js'
import { Commit } from '../parts/project.js'
import { link, type Query, type Route, setQuery } from '../route.js'
import { useSession } from '../session.js'
import { durationOf } from '../views/jobs.js'
import type { Batch, Board } from './board.js'
import { Controls, Refusals } from './controls.js'
import { Failures } from './failures.js'
import { isPlan, PlanSummary, PlanToApprove } from './plan.js'
import { Steps } from './steps.js'
import { useBoard } from './use-board.js'
import { Views } from './views.js'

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

function Job({ board, query }: { board: Board; query: Query }) {
  const { busy, error, act } = useAction()
  const { client, project, projects } = useSession()
  const { job } = board
  const asking = job.steps?.filter(({ phase }) => phase === 'awaiting_approval')
  // Others may apply, retry or outdate it while this page is open.
  const { data: { actions = {}, gates = [], sequels = job } = {}, error: unknown } = useLoad(
    async () => ({
      actions: await client.actions(job.jid),
      gates: await client.gates(job),
      sequels: job.state === 1 ? undefined : await client.job(job.jid),
    }),
    [job.jid, job.phase, asking?.map(({ name }) => name).join(), error?.message],
    { everyMs: 5000 },
  )
  // So that the links of this page lead into the job's project, whatever address it was reached by.
  useEffect(() => {
    if (job.project !== project) setQuery({ project: job.project })
  }, [job.project, project])
  const isSaidByPlan = error?.message === actions.apply?.refusal?.message
  const causes = job.steps || job.not_run ? [] : board.causes.list(job.hosts)
  const isExplained =
    isAmong(job.error, causes) || (causes.length > 0 && /^\d+ of \d+ hosts? failed$/.test(job.error))

  return (
    <>
      <Heading
        title={
          job.title
            ? `${job.title}${job.operate_args.check ? ' (dry run)' : ''}`
            : `${job.operate} ${subjectOf(job)}`
        }
      >
        <Controls board={board} actions={actions} gates={gates} busy={busy} act={act} />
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
              {job.reason && `: ${job.reason}`}
            </>
          )}
        </span>
        {(projects.length > 1 || job.project !== 'default') && (
          <span>
            in <b>{job.project}</b>
          </span>
        )}
        {job.commit && (
          <span>
            commit <Commit job={job} />
          </span>
        )}
        <When seconds={job.startat} />
        <span>{durationOf(job)}</span>
        {job.retry_of && <a href={link(`jobs/${job.retry_of}`)}>a retry</a>}
        {sequels.retries?.map((jid) => (
          <a key={jid} href={link(`jobs/${jid}`)}>
            retried as {shortId(jid)}
          </a>
        ))}
        {job.plan && <a href={link(`jobs/${job.plan}`, { tab: 'diffs' })}>applies a plan</a>}
        {job.part_of && (
          <a href={link(`jobs/${job.part_of.jid}`)}>the step {job.part_of.step} of a runbook</a>
        )}
        <span>
          job <code>{job.jid}</code>
        </span>
      </p>
      <Problem error={isSaidByPlan ? unknown : (error ?? unknown)} />
      <Refusals board={board} actions={actions} />
      {job.error && !isExplained && (
        <p class={job.phase === 'cancelled' ? 'notice' : 'notice bad'}>{job.error}</p>
      )}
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
      {isPlan(job) && <PlanSummary board={board} apply={actions.apply} appliedBy={sequels.applied_by} />}
      {job.plan && job.phase === 'awaiting_approval' && !gateOf(job) ? (
        <PlanToApprove jid={job.plan} />
      ) : job.steps ? (
        <Steps board={board} query={query} />
      ) : (
        <>
          <Batches batches={board.batches()} />
          <Failures board={board} />
          <Views board={board} query={query} />
        </>
      )}
    </>
  )
}

export function JobPage({ id = '', query }: Route) {
  const { board, error } = useBoard(id)
  return <Await loaded={{ data: board, error }}>{(loaded) => <Job board={loaded} query={query} />}</Await>
}
