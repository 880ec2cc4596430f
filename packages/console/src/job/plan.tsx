import { foldHosts, plural, Status, unjudgedText } from '@exed/client/format'
import type { Job } from '@exed/core'
import { capitalised } from '@exed/core/text'
import { Await } from '../parts/basics.js'
import { link } from '../route.js'
import type { Board } from './board.js'
import { Diffs } from './diffs.js'
import { useBoard } from './use-board.js'

export const isPlan = ({ phase, operate, operate_args }: Job) =>
  phase === 'done' && operate_args.check === true && !['ping', 'facter'].includes(operate)

export function PlanSummary({ job }: { job: Job }) {
  const changed = job.targets.filter((host) => job.hosts[host] === Status.changed)
  return (
    <p class="notice" aria-label="Plan" role="note">
      {changed.length > 0
        ? `The plan changes ${plural(changed.length, 'host')}: ${foldHosts(changed)}.`
        : 'The plan shows no change.'}{' '}
      {job.unjudged ? `${capitalised(unjudgedText(job))}.` : ''}
    </p>
  )
}

/** Those of a dry run, or of all the steps of one. */
export function PlanDiffs({ board }: { board: Board }) {
  const { steps } = board.job
  if (!steps) return <Diffs board={board} chosen={{ rows: board.sortedRows(), key: '' }} />
  return steps
    .filter(({ jid, phase }) => jid && phase === 'done')
    .map(({ name, jid }) => (
      <section key={name} class="step-results">
        <h2>{name}</h2>
        <Loaded jid={jid!} />
      </section>
    ))
}

function Loaded({ jid, withSummary = false }: { jid: string; withSummary?: boolean }) {
  const { board, error } = useBoard(jid)
  return (
    <Await loaded={{ data: board, error }}>
      {(own) => (
        <>
          {withSummary && <PlanSummary job={own.job} />}
          {own.isComplete && <PlanDiffs board={own} />}
        </>
      )}
    </Await>
  )
}

/** For the approver of a job that applies a plan. */
export function PlanToApprove({ jid }: { jid: string }) {
  return (
    <section class="step-results">
      <h2>
        <a href={link(`jobs/${jid}`)}>The plan that it applies</a>
      </h2>
      <Loaded jid={jid} withSummary />
    </section>
  )
}
