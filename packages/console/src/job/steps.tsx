import type { StepView } from '@exed/core'
import { Await, Badge } from '../parts/basics.js'
import { link, type Query } from '../route.js'
import { followsText, pauseText, SECTION_TITLES } from '../run/outline.js'
import type { Board } from './board.js'
import { Failures } from './failures.js'
import { Graph } from './graph.js'
import { PlanDiffs } from './plan.js'
import { useBoard } from './use-board.js'
import { Views } from './views.js'

const FAILURES = new Set(['failed', 'timed_out', 'lost', 'cancelled'])

function remarkOn(step: StepView): string {
  const { approve, approved_by, reason, message, reused, operate, subject = '', project, phase } = step
  const parts = [
    approve ?? pauseText(step) ?? `${operate} ${subject}${project ? ` in ${project}` : ''}`,
    phase === 'pending' && followsText(step),
    approved_by && `approved by ${approved_by}${reason ? `: ${reason}` : ''}`,
    reused && 'in an earlier run',
    message,
  ]
  return parts.filter(Boolean).join(' · ')
}

const jobOf = ({ jid, tries }: StepView) => jid ?? tries?.at(-1)

function StepResults({ step, query }: { step: StepView; query: Query }) {
  const [{ name, tries = [] }, jid] = [step, jobOf(step)]
  const { board, error } = useBoard(jid!)
  return (
    <section class="step-results">
      <h2>
        {name}{' '}
        <a class="aside" href={link(`jobs/${jid}`)}>
          Open its job
        </a>
        {tries.map((earlier, at) => (
          <a key={earlier} class="aside" href={link(`jobs/${earlier}`)}>
            Try {at + 1}
          </a>
        ))}
      </h2>
      <Await loaded={{ data: board, error }}>
        {(own) => (
          <>
            {own.job.waiting && <p class="notice">It waits: {own.job.waiting.message}.</p>}
            {own.job.steps ? (
              <StepList jid={own.job.jid} steps={own.job.steps} />
            ) : (
              <>
                <Failures board={own} />
                <Views board={own} query={query} />
              </>
            )}
          </>
        )}
      </Await>
    </section>
  )
}

function StepList({ jid, steps, shown }: { jid: string; steps: StepView[]; shown?: StepView }) {
  return (
    <ol class="steps card" aria-label="Steps">
      {steps.map((step) => (
        <li key={step.name} aria-current={step === shown ? 'step' : undefined}>
          <Badge state={step.phase} />
          <span>
            {jobOf(step) ? (
              <a href={link(`jobs/${jid}`, { at: step.name })}>{step.name}</a>
            ) : (
              <b>{step.name}</b>
            )}{' '}
            {step.section !== 'steps' && (
              <span class="chip">{SECTION_TITLES[step.section].toLowerCase()}</span>
            )}
            {step.handled && <span class="chip">handled</span>}
            {!step.after && steps.some((other) => other !== step && other.stage === step.stage) && (
              <span class="chip">parallel</span>
            )}{' '}
            <span class="muted">
              {remarkOn(step)}
              {step.until && <> · until {new Date(step.until * 1000).toLocaleString()}</>}
            </span>
          </span>
        </li>
      ))}
    </ol>
  )
}

/** A run's steps, and the results of one: that which was chosen, or else the first failure or the latest. */
export function Steps({ board, query }: { board: Board; query: Query }) {
  const { jid, steps = [], phase, operate_args } = board.job
  const started = steps.filter(jobOf)
  const chosen = started.find(({ name }) => name === query.at)
  const showsDiffs = !chosen && phase === 'done' && operate_args.check === true
  const usual =
    started.find((step) => FAILURES.has(step.phase)) ??
    started.find((step) => step.phase === 'running') ??
    started.at(-1)
  const shown = showsDiffs ? undefined : (chosen ?? usual)
  return (
    <>
      {steps[0]?.after && <Graph jid={jid} steps={steps} shown={shown?.name} />}
      <StepList jid={jid} steps={steps} shown={shown} />
      {showsDiffs && <PlanDiffs board={board} />}
      {shown && <StepResults key={jobOf(shown)} step={shown} query={query} />}
    </>
  )
}
