import { credentialsFor } from '@exed/config'
import { type ExecutorOperation, ExedError, type Inventory, operationNamed } from '@exed/core'
import type { Work } from '@exed/core/work'
import { suggestion } from '@exed/validation'
import type { Executors, NamedExecutor } from '@exed/plugins'
import { isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { findSecrets } from '@exed/secrets'
import { usualPool } from './describe.js'
import type { Selection } from './select.js'

type Request = Omit<Work, 'hosts'> & { pool?: string }

/**
 * Pins work to a commit, unless it has one, refuses it if the project could not run it there, and
 * has `select` choose its hosts from that commit's inventory.
 */
export async function inProject(
  runtime: Runtime,
  work: Request,
  select: (inventory: Inventory) => Promise<Selection>,
): Promise<Selection> {
  const project = runtime.projects.get(work.project)
  project.assertMayChoose(work.ref)
  const { commit, warnings } = work.commit
    ? { commit: work.commit, warnings: [] }
    : await project.revisionForJob(work.ref)
  return project.use(async ({ executors }) => {
    const selection = await select(executors.inventory)
    await assertRunnable(runtime, executors, { ...work, commit })
    return { ...selection, commit, warnings: [...warnings, ...selection.warnings] }
  }, commit)
}

/** Throws if no executor would take the work, or if what it names is not there. */
export async function assertRunnable(runtime: Runtime, executors: Executors, work: Request): Promise<void> {
  const { operate, options, commit, pool } = work
  credentialsFor(runtime.config.credentials, work)
  if (operate === 'runbook') return
  const hasSecrets = findSecrets(runtime.plugins, work).values.length > 0
  const able = executors.for(isTaskOperation(operate) ? undefined : operate, options, hasSecrets)
  // The workers of another pool may have other files in their workdir.
  if (commit || pool === usualPool(runtime, work)) await assertExists(able, work)
}

async function assertExists(executors: NamedExecutor[], { operate, params }: Request): Promise<void> {
  if (operate !== 'deploy' && operate !== 'playbook') return
  const operation = operationNamed(operate)
  let known: string[] = []
  for (const { executor } of executors) {
    const others = await executor.lacks?.(operate satisfies ExecutorOperation, operation.toArgs(params))
    if (!others) return
    known = known.concat(others)
  }
  const [kind, name] = [operation.subject!, String(params[operation.subject!])]
  const elsewhere = known.find((other) => other.endsWith(`/${name}`))
  const hint = elsewhere ? `; did you mean "${elsewhere}"?` : suggestion(name, known)
  throw new ExedError(
    'bad_parameter',
    `the ${kind} "${name}" was not found${hint || `; GET /${kind}s lists them`}`,
  )
}
