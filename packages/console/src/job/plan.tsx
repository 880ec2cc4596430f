import {
  byName,
  foldHosts,
  hostsLeftUndone,
  hostsOf,
  plural,
  Status,
  unjudgedText,
} from '@exed/client/format'
import type { Job, JobActions } from '@exed/core'
import { capitalised } from '@exed/core/text'
import type { ComponentChildren as Children } from 'preact'
import { useMemo } from 'preact/hooks'
import { Await, Badge } from '../parts/basics.js'
import { link } from '../route.js'
import { hostsInBrief } from '../views/jobs.js'
import type { Board } from './board.js'
import { type Change, changesOf, Diffs } from './diffs.js'
import { StepName } from './grid.js'
import { useBoard } from './use-board.js'

/** A dry run that has ended, though perhaps not well. */
export const isPlan = ({ state, not_run, operate, operate_args }: Job) =>
  state !== 1 && !not_run && operate_args.check === true && !['ping', 'facter'].includes(operate)

function WithBoard({ jid, children }: { jid: string; children: (board: Board) => Children }) {
  const { board, error } = useBoard(jid)
  return <Await loaded={{ data: board?.isComplete ? board : undefined, error }}>{children}</Await>
}

const stepsThatRan = ({ steps = [] }: Job) => steps.filter(({ jid, phase }) => jid && phase === 'done')

function StepsOfJob({ board, hosts, prefix }: { board: Board; hosts?: string[]; prefix?: string }) {
  const lines = useMemo(() => {
    const wanted = hosts && new Set(hosts)
    const merged = new Map<string, Change>()
    for (const change of changesOf(
      board,
      board.sortedRows().filter(({ host }) => wanted?.has(host) ?? true),
    )) {
      const key = `${change.step} ${change.state}`
      merged.set(key, { ...change, hosts: [...(merged.get(key)?.hosts ?? []), ...change.hosts] })
    }
    return [...merged]
  }, [board.events.length, hosts?.join()])
  return lines.map(([key, line]) => (
    <li key={key}>
      <Badge state={line.state} /> {prefix}
      <StepName name={board.steps[line.step]!} />{' '}
      <span class="muted">on {hostsInBrief(line.hosts.toSorted(byName))}</span>
    </li>
  ))
}

/** Every step that would change a host, or that a dry run could not judge. */
export function PlanSteps({ board, hosts }: { board: Board; hosts?: string[] }) {
  const { job, isComplete } = board
  if (!isComplete) return <p class="muted">Loading its steps…</p>
  return (
    <ul class="plan-steps" aria-label="Steps of the plan" tabindex={0}>
      {!job.steps && <StepsOfJob board={board} hosts={hosts} />}
      {job.steps?.map(({ name, jid, operate, phase, message, section }) =>
        jid ? (
          <WithBoard key={name} jid={jid}>
            {(own) => <StepsOfJob board={own} prefix={`${name}: `} />}
          </WithBoard>
        ) : (
          operate &&
          phase === 'skipped' &&
          (message || section === 'on_failure') && (
            <li key={name}>
              <Badge state="not judged" /> {name}{' '}
              <span class="muted">{message ?? 'runs if a step fails'}</span>
            </li>
          )
        ),
      )}
    </ul>
  )
}

interface PlanProps {
  board: Board
  apply?: JobActions['apply']
  appliedBy?: string
}

/** Whether it can still be applied, and why not. */
function Applicability({ board, apply, appliedBy }: PlanProps) {
  const undone = hostsLeftUndone(board.job)
  if (appliedBy)
    return (
      <p>
        <b>It has been applied.</b> <a href={link(`jobs/${appliedBy}`)}>Open the job that applies it</a>
      </p>
    )
  if (apply?.refusal) {
    const { message, jid } = apply.refusal
    return (
      <p>
        <b>It cannot be applied:</b> {message.replace(/^job \S+ is no plan: /, '')}.{' '}
        {jid && <a href={link(`jobs/${jid}`)}>Open that job</a>}
      </p>
    )
  }
  if (!apply?.hosts || undone.length === 0) return null
  return (
    <p>
      It did not come to its end on {foldHosts(undone)}, so it is a plan only for {foldHosts(apply.hosts)}.
    </p>
  )
}

export function PlanSummary({ board, apply, appliedBy }: PlanProps) {
  const { job } = board
  const changed = hostsOf(job).filter((host) => job.hosts[host] === Status.changed)
  return (
    <div class="notice" aria-label="Plan" role="note">
      <Applicability board={board} apply={apply} appliedBy={appliedBy} />
      <p>
        {changed.length > 0
          ? `The plan changes ${plural(changed.length, 'host')}: ${foldHosts(changed)}.`
          : job.phase === 'done' && 'The plan shows no change.'}{' '}
        {job.unjudged ? `${capitalised(unjudgedText(job))}. Steps that depend on those may run too.` : ''}
      </p>
      <PlanSteps board={board} hosts={job.phase === 'done' ? undefined : apply?.hosts} />
    </div>
  )
}

/** Those of a dry run, or of all the steps of one. */
export function PlanDiffs({ board }: { board: Board }) {
  if (!board.job.steps) return <Diffs board={board} chosen={{ rows: board.sortedRows(), key: '' }} />
  return stepsThatRan(board.job).map(({ name, jid }) => (
    <section key={name} class="step-results">
      <h2>{name}</h2>
      <WithBoard jid={jid!}>{(own) => <PlanDiffs board={own} />}</WithBoard>
    </section>
  ))
}

/** For the approver of a job that applies a plan. */
export function PlanToApprove({ jid }: { jid: string }) {
  return (
    <section class="step-results">
      <h2>
        <a href={link(`jobs/${jid}`)}>The plan that it applies</a>
      </h2>
      <WithBoard jid={jid}>
        {(board) => (
          <>
            <PlanSummary board={board} />
            <PlanDiffs board={board} />
          </>
        )}
      </WithBoard>
    </section>
  )
}
