import { assertRunnable, assertWebhooks, usualPool } from '@exed/admission'
import { ExedError, messageOf, type RunbookView } from '@exed/core'
import { MEBIBYTE } from '@exed/core/files'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { suggestion } from '@exed/validation'
import { Choices } from '../inputs/choices.js'
import { projectOfStep } from '../preparing/other-projects.js'
import type { Need } from '../reading/protocol.js'
import type { Input } from '../runbook.js'
import { RunbookFiles } from './runbook-files.js'

const LONGEST_MS = 30_000
const LARGEST = 16 * MEBIBYTE

/** All of a project's runbooks, or the one that is named. A broken one has its error in place of the rest. */
export async function listRunbooks(
  runtime: Runtime,
  project: Project,
  workspace: Workspace,
  only?: string,
): Promise<RunbookView[]> {
  const runbooks = await RunbookFiles.in(runtime, project, workspace)
  const assertMet = needsChecker(runtime, project, workspace, runbooks.names)
  const choices = new Choices(runtime, project, workspace)
  const [pace, deadline] = [pacer(), performance.now() + LONGEST_MS]
  let size = 0

  async function viewOf(name: string): Promise<RunbookView> {
    if (size > LARGEST)
      throw new Error(`${name} is left out of a listing that is over 16 MiB; ask for it by name`)
    if (performance.now() > deadline)
      throw new Error(`${name} was not reached within ${LONGEST_MS / 1000} s; the next listing gets further`)
    return runbooks.read(name, async ({ view, needs, webhooks, json }) => {
      size += json.length
      assertWebhooks(runtime, webhooks)
      for (const need of needs) {
        await assertMet(need)
        await pace()
      }
      const inputs: Record<string, Input> = { ...view.inputs }
      for (const [input, declared] of Object.entries(inputs)) {
        // A listing of all runs no program, and asks no repository.
        if (declared.choices && (only || !('program' in declared.choices)))
          inputs[input] = await choices.shown(declared, only !== undefined)
      }
      size += JSON.stringify(inputs).length
      return { name, ...view, inputs }
    })
  }

  const views: RunbookView[] = []
  // One by one, so that a run of one of them never waits for all.
  for (const name of only === undefined ? runbooks.names : [only]) {
    views.push(
      await viewOf(name).catch((error: unknown) => {
        if (ExedError.is(error) && error.code !== 'bad_parameter') throw error
        return { name, error: messageOf(error) }
      }),
    )
    await pace()
  }
  return views
}

/** Steps that need the same are checked once. */
function needsChecker(runtime: Runtime, home: Project, { executors, commit }: Workspace, runbooks: string[]) {
  const problems = new Map<string, string | undefined>()
  const project = home.name
  const usual = usualPool(runtime, { project })

  async function assertMet({ operate, params }: Need): Promise<void> {
    // What another project has is for those to see who may use it.
    if (projectOfStep(runtime, home, params.project) !== home) return
    const runbook = params.runbook as string | undefined
    if (runbook && !runbooks.includes(runbook))
      throw new Error(`there is no runbook "${runbook}"${suggestion(runbook, runbooks)}`)
    const pool = (params.pool as string | undefined) ?? usual
    const credentials = (params.credentials as string[] | undefined)?.map((name) => name.toLowerCase())
    const options = { executor: params.executor as string | undefined, credentials }
    await assertRunnable(runtime, executors, { operate, project, commit, pool, params, options })
  }

  return async (need: Need) => {
    const { operate, params, step, line } = need
    const key = operate + JSON.stringify(params)
    if (!problems.has(key)) problems.set(key, await assertMet(need).then(() => undefined, messageOf))
    if (problems.get(key)) throw new Error(`line ${line}: the step ${step}: ${problems.get(key)}`)
  }
}
