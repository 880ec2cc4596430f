import { ExedError, messageOf, type RunbookView } from '@exed/core'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { RunbookFiles } from './runbook-files.js'

/**
 * What the files of a project's runbooks say, or of the one that is named. Unlike a listing it checks nothing
 * against the project, and so is quick enough to search thousands for each request.
 */
export function outlinesOf(runtime: Runtime, project: Project, only?: string, onOpened?: () => void) {
  async function read(workspace: Pick<Workspace, 'tree'>): Promise<RunbookView[]> {
    onOpened?.()
    const files = await RunbookFiles.in(runtime, project, workspace)
    const [views, pace] = [[] as RunbookView[], pacer()]
    for (const name of only === undefined ? files.names : [only]) {
      const view = await files.read(name, (reading) => reading.view).catch(asError)
      views.push({ name, ...view })
      await pace()
    }
    return views
  }
  return project.config.runbooks ? read({}) : project.use(read)
}

function asError(error: unknown) {
  if (ExedError.is(error) && error.code === 'project_unavailable') throw error
  return { error: messageOf(error) }
}
