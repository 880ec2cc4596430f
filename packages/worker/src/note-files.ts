import { messageOf } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { type Claim, persist, type WorkerStore } from '@exed/store'
import type { Summary } from './summary.js'

/**
 * Records which files a job that is not pinned runs, and throws if they are not those that it is for.
 * Returns the commit, if the project has come to follow a repository.
 */
export async function noteFiles(runtime: Runtime, store: WorkerStore, claim: Claim, summary: Summary) {
  const { spec } = claim
  const warn = (text: string) => summary.take({ type: 'warning', text })
  const project = runtime.projects.get(spec.project)
  const [{ commit: current }, checkout] = await Promise.all([project.revision(), project.checkout()])
  const commit = current ?? checkout?.commit
  if (spec.checkout && commit !== spec.checkout)
    throw new Error(`it is for the commit ${spec.checkout}, but the workdir now has ${commit ?? 'none'}`)
  if (spec.files && (await project.unpinnedFiles(checkout))?.digest !== spec.files.digest)
    throw new Error('the plan is stale: the workdir has other files than when it was made; make a new plan')

  const files = !spec.options.check
    ? undefined
    : await project.unpinnedFiles(checkout).catch((error: unknown) => {
        warn(`it cannot be applied, since edits would go unnoticed: ${messageOf(error)}`)
        return { digest: '', copy: '' }
      })
  if (!commit && !files) return undefined
  const noted = await persist(() =>
    store.noteCheckout(claim, { commit, local_changes: checkout?.changed, files }),
  )
  if (noted.commit !== commit || noted.local_changes !== checkout?.changed)
    warn(
      `the workers' files differ: one of its slices ran the commit ${commit}${checkout?.changed ? ', with local changes' : ''}`,
    )
  else if (noted.files?.digest !== files?.digest)
    warn("the workers' files differ, in ones that no commit pins")
  return current
}
