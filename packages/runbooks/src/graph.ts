// Which steps a step follows. It serves a file's steps and a run's alike.
import { STEP_CONDITIONS, type StepView } from '@exed/core'

export type Vertex = Pick<StepView, 'name' | 'stage' | 'after'>

export const parentsOf = ({ after = {} }: Pick<Vertex, 'after'>) => [
  ...new Set(STEP_CONDITIONS.flatMap((condition) => after[condition] ?? [])),
]

/** Those that have ended or been skipped by the time that it starts, the earliest first. */
export function ancestorsOf<Step extends Vertex>(steps: Step[], step: Vertex): Step[] {
  const earlier = steps.filter(({ stage }) => stage < step.stage).toSorted((a, b) => a.stage - b.stage)
  if (!step.after) return earlier
  const names = new Set(parentsOf(step))
  for (const other of earlier.toReversed())
    if (names.has(other.name)) for (const parent of parentsOf(other)) names.add(parent)
  return earlier.filter(({ name }) => names.has(name))
}

/** The steps that may run once it has failed. */
export const handlersOf = <Step extends Vertex>(steps: Step[], { name }: Vertex) =>
  steps.filter(({ after }) => after?.failure?.includes(name) || after?.always?.includes(name))
