import { isContainer, subjectOf } from '@exed/client/format'
import type { RunbookView } from '@exed/core'

type Step = Record<string, unknown>

export const SECTION_TITLES = { steps: 'Steps', on_failure: 'If one fails', always: 'Always' }

function Line({ step: { name, approve, operate, request, parallel } }: { step: Step }) {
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
  const hosts = [fields.targets]
    .flat()
    .map((target) => (isContainer(target) ? `‹${target.$input as string}›` : target))
  return (
    <li>
      <b>{name as string}</b>{' '}
      <span class="muted">
        {approve
          ? `asks: ${approve as string}`
          : `${operate as string} ${subjectOf({ operate_args: fields })} on ${hosts.join(', ')}`}
      </span>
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
