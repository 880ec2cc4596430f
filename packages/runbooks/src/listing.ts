import { assertRunnable, usualPool } from '@exed/admission'
import { ExedError, messageOf, type RunbookView } from '@exed/core'
import { MEBIBYTE } from '@exed/core/files'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import type { Need } from './reading/protocol.js'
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
  const assertMet = needsChecker(runtime, project, workspace)
  const [pace, deadline] = [pacer(), performance.now() + LONGEST_MS]
  let size = 0

  async function viewOf(name: string): Promise<RunbookView> {
    if (size > LARGEST)
      throw new Error(`${name} is left out of a listing that is over 16 MiB; ask for it by name`)
    if (performance.now() > deadline)
      throw new Error(`${name} was not reached within ${LONGEST_MS / 1000} s; the next listing gets further`)
    return runbooks.read(name, async ({ view, needs, json }) => {
      size += json.length
      for (const need of needs) {
        await assertMet(need)
        await pace()
      }
      return { name, ...view }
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
function needsChecker(runtime: Runtime, { name: project }: Project, { executors, commit }: Workspace) {
  const problems = new Map<string, string | undefined>()
  const usual = usualPool(runtime, { project })
  return async ({ operate, params, step, line }: Need) => {
    const key = operate + JSON.stringify(params)
    if (!problems.has(key)) {
      const pool = (params.pool as string | undefined) ?? usual
      const options = { executor: params.executor as string | undefined }
      const checking = assertRunnable(runtime, executors, { operate, project, commit, pool, params, options })
      problems.set(key, await checking.then(() => undefined, messageOf))
    }
    if (problems.get(key)) throw new Error(`line ${line}: the step ${step}: ${problems.get(key)}`)
  }
}
