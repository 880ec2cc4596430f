// A run's inputs, checked against their declarations and against what the project has now.
import { ExedError, type Principal, stringifyExact } from '@exed/core'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { Choices } from './choices.js'
import { withHostsChecked } from './host-inputs.js'
import { readInputs } from '../reading/index.js'
import type { Fields, Input } from '../runbook.js'

/** Where a runbook is read, and for whom. */
export interface Venue {
  runtime: Runtime
  starter: Principal
  project: Project
  workspace: Workspace
  /** None of the code of this commit may run. */
  isUnapproved: boolean
}

/** Those of `deferred` come from stats, and stay as they are given. With `mayComeLater`, a pattern need select no host yet. */
export async function acceptInputs(
  { runtime, starter, project, workspace, isUnapproved }: Venue,
  declared: Record<string, Input>,
  given: Fields,
  deferred: string[],
  mayComeLater: boolean,
): Promise<Fields> {
  const chooser = deferred.find((name) => isChoice(declared[name]))
  if (chooser) throw new ExedError('bad_parameter', `the input ${chooser} is a choice, and so takes no stat`)
  const inputs = Object.fromEntries(
    Object.entries(declared).map(([name, input]) => [name, deferred.includes(name) ? {} : input]),
  )
  const read = await readInputs(runtime, project.name, inputs, given)
  const values = await withHostsChecked(workspace.executors.inventory, starter, inputs, read, mayComeLater)
  // A group may have more hosts than the list may.
  if (stringifyExact(values) !== stringifyExact(read)) await readInputs(runtime, project.name, inputs, values)

  const choices = new Choices(runtime, project, workspace)
  for (const [name, { choices: source }] of Object.entries(inputs))
    if (source && Object.hasOwn(values, name) && !(isUnapproved && 'program' in source))
      await choices.assertAmong(name, source, values[name])
  return values
}

const isChoice = (input: Input = {}) =>
  Boolean(input.hosts ?? input.choices ?? input.enum ?? (input.items as Input | undefined)?.enum)
