import type { StepView } from '@exed/core'
import { Await, Badge } from '../parts/basics.js'
import { link, type Query } from '../route.js'
import { SECTION_TITLES } from '../run/outline.js'
import type { Board } from './board.js'
import { Failures } from './failures.js'
import { PlanDiffs } from './plan.js'
import { useBoard } from './use-board.js'
import { Views } from './views.js'

const FAILURES = new Set(['failed', 'timed_out', 'lost', 'cancelled'])

function remarkOn({ approve, approved_by, message, reused, operate, subject = '' }: StepView): string {
  const parts = [
    approve ?? `${operate} ${subject}`,
    approved_by && `approved by ${approved_by}`,
    reused && 'in an earlier run',
    message,
  ]
  return parts.filter(Boolean).join(' · ')
}

function StepResults({ step: { name, jid }, query }: { step: StepView; query: Query }) {
  const { board, error } = useBoard(jid!)
  return (
    <section class="step-results">
      <h2>
        {name}{' '}
        <a class="aside" href={link(`jobs/${jid}`)}>
          Open its job
        </a>
      </h2>
      <Await loaded={{ data: board, error }}>
        {(own) => (
          <>
            {own.job.waiting && <p class="notice">It waits: {own.job.waiting.message}.</p>}
            <Failures board={own} />
            <Views board={own} query={query} />
          </>
        )}
      </Await>
    </section>
  )
}

/** A run's steps, and the results of one: that which was chosen, or else the first failure or the latest. */
export function Steps({ board, query }: { board: Board; query: Query }) {
  const { jid, steps = [], phase, operate_args } = board.job
  const started = steps.filter((step) => step.jid)
  const chosen = started.find(({ name }) => name === query.at)
  const showsDiffs = !chosen && phase === 'done' && operate_args.check === true
  const usual =
    started.find((step) => FAILURES.has(step.phase)) ??
    started.find((step) => step.phase === 'running') ??
    started.at(-1)
  const shown = showsDiffs ? undefined : (chosen ?? usual)
  return (
    <>
      <ol class="steps card" aria-label="Steps">
        {steps.map((step) => (
          <li key={step.name} aria-current={step === shown ? 'step' : undefined}>
            <Badge state={step.phase} />
            <span>
              {step.jid ? (
                <a href={link(`jobs/${jid}`, { at: step.name })}>{step.name}</a>
              ) : (
                <b>{step.name}</b>
              )}{' '}
              {step.section !== 'steps' && (
                <span class="chip">{SECTION_TITLES[step.section].toLowerCase()}</span>
              )}
              {steps.some((other) => other !== step && other.stage === step.stage) && (
                <span class="chip">parallel</span>
              )}{' '}
              <span class="muted">{remarkOn(step)}</span>
            </span>
          </li>
        ))}
      </ol>
      {showsDiffs && <PlanDiffs board={board} />}
      {shown && <StepResults key={shown.jid} step={shown} query={query} />}
    </>
  )
}
