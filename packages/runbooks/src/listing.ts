import { ExedError, HIDDEN, messageOf, type RunbookView, STEP_SECTIONS } from '@exed/core'
import {
  assertRunnable,
  findSecrets,
  type Project,
  type Runtime,
  usualPool,
  type Workspace,
} from '@exed/runtime'
import type { Parsed } from './parse.js'
import { fill, referenceIn, referencesOf } from './references.js'
import { type Fields, mapValues, type Path, type Runbook, type Step, valueAt } from './runbook.js'
import { Shelf } from './shelf.js'

/** All of a project's runbooks, or the one that is named. A broken one has its error in place of the rest. */
export async function listRunbooks(
  runtime: Runtime,
  project: Project,
  workspace: Workspace,
  only?: string,
): Promise<RunbookView[]> {
  const shelf = await Shelf.in(runtime, project.directory(workspace))
  const views = (only === undefined ? shelf.names : [only]).map((name) =>
    shelf
      .read(name, async (runbook) => {
        await assertStepsExist(runtime, project, workspace, runbook)
        return { name, ...viewOf(runtime, runbook) }
      })
      .catch((error: unknown) => {
        if (ExedError.is(error) && error.code === 'no_such_runbook') throw error
        return { name, error: messageOf(error) }
      }),
  )
  return Promise.all(views)
}

async function assertStepsExist(
  runtime: Runtime,
  { name: project }: Project,
  { executors, commit }: Workspace,
  runbook: Parsed,
): Promise<void> {
  for (const step of runbook.steps) {
    const { operate, request = {} } = step
    if (
      !operate ||
      referencesOf(request).some(([, [field]]) =>
        ['playbook', 'role', 'executor', 'pool'].includes(`${field}`),
      )
    )
      continue
    const params = fill(request, () => 'unknown')
    const pool = (params.pool as string | undefined) ?? usualPool(runtime, { project })
    const options = { executor: params.executor as string | undefined }
    await assertRunnable(runtime, executors, { operate, project, commit, pool, params, options }).catch(
      (error: unknown) => {
        throw runbook.blame(error, step)
      },
    )
  }
}

function viewOf(runtime: Runtime, { description, inputs, steps }: Runbook): Omit<RunbookView, 'name'> {
  const sections = STEP_SECTIONS.map((section) => {
    const own = steps.filter((step) => step.section === section)
    const stages = [...new Set(own.map(({ stage }) => stage))].map((stage) =>
      own.filter((step) => step.stage === stage),
    )
    const views = stages.map((group) => group.map((step) => stepView(runtime, step)))
    return [section, views.map((group) => (group.length > 1 ? { parallel: group } : group[0]))]
  })
  const declared = Object.entries(inputs).map(([name, input]) => [
    name,
    input.secret && input.default !== undefined ? { ...input, default: HIDDEN } : input,
  ])
  return { description, inputs: Object.fromEntries(declared), ...Object.fromEntries(sections) }
}

/** A viewer may read it, so what is secret in a request is hidden, unless it is only a reference. */
function stepView({ plugins }: Runtime, { name, operate, request = {}, approve }: Step): Fields {
  if (!operate) return { name, approve }
  const { shown } = findSecrets(plugins, { operate, params: request, options: {} })
  const written = (path: Path) => valueAt(request, path)
  return {
    name,
    operate,
    request: mapValues(shown, (_, path) => referenceIn(written(path)) && written(path)),
  }
}
