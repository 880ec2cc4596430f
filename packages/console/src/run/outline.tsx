import { formatDuration, isContainer, subjectOf } from '@exed/client/format'
import type { RunbookView, StepView } from '@exed/core'

type Step = Record<string, unknown>

export const SECTION_TITLES = { steps: 'Steps', on_failure: 'If one fails', always: 'Always' }

type Edges = Pick<StepView, 'after' | 'join'>

/** Each step that it follows, and how that has to end. */
export function conditionsOf({ after: { success = [], failure = [], always = [] } = {} }: Edges) {
  return [...new Set([...success, ...failure, ...always])].map((name) => {
    const isEither = always.includes(name) || (success.includes(name) && failure.includes(name))
    return [name, isEither ? 'always' : success.includes(name) ? 'success' : 'failure'] as const
  })
}

export function followsText(step: Edges): string {
  const verbs = { success: 'succeeds', failure: 'fails', always: 'ends' }
  const conditions = conditionsOf(step).map(([name, kind]) => `${name} ${verbs[kind]}`)
  return conditions.length > 0 ? `once ${conditions.join(step.join === 'any' ? ' or ' : ' and ')}` : ''
}

/** For a step that is no operation. */
export function pauseText({ wait, refresh }: Pick<StepView, 'wait' | 'refresh'>): string | undefined {
  return wait === undefined ? refresh && 'reads the inventory again' : `waits ${formatDuration(wait * 1000)}`
}

function Line({ step }: { step: Step }) {
  const { name, approve, operate, request, parallel } = step
  if (parallel) {
    return (
      <li>
        At the same time:
        <ul>
          {(parallel as Step[]).map((inner) => (
            <Line key={inner.name} step={inner} />
          ))}
        </ul>
      </li>
    )
  }
  const fields = (request ?? {}) as Step
  const hosts = [fields.targets ?? []]
    .flat()
    .map((target) => (isContainer(target) ? `‹${target.$input as string}›` : (target as string)))
  const place = `${hosts.length > 0 ? ` on ${hosts.join(', ')}` : ''}${fields.project ? ` in ${fields.project as string}` : ''}`
  const does = approve
    ? `asks: ${approve as string}`
    : (pauseText(step) ?? `${operate as string} ${subjectOf({ operate_args: fields })}${place}`)
  return (
    <li>
      <b>{name as string}</b>{' '}
      <span class="muted">{[does, followsText(step)].filter(Boolean).join(', ')}</span>
    </li>
  )
}

/** What a runbook does, as its file says. */
export function Outline({ runbook }: { runbook: RunbookView }) {
  const sections = Object.keys(SECTION_TITLES) as (keyof typeof SECTION_TITLES)[]
  return sections
    .filter((section) => runbook[section]?.length)
    .map((section) => (
      <section key={section} class="outline">
        <h2>{SECTION_TITLES[section]}</h2>
        <ol>
          {runbook[section]!.map((step, index) => (
            <Line key={index} step={step} />
          ))}
        </ol>
      </section>
    ))
}
