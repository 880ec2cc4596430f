// The hosts that a step finds or locks only at its turn.
import { randomUUID } from 'node:crypto'
import { DEFAULT_PROJECT, ExedError, messageOf } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { unsealWork } from '@exed/secrets'
import { type Move, type RunbookRun, stalePlan, type StepProgress, type Store } from '@exed/store'
import { withStep } from './order.js'
import { hostsOfStep } from '../step-hosts.js'
import { canDryRun, orderOf } from '../step-work.js'

export async function findHosts(
  runtime: Runtime,
  { spec, progress }: RunbookRun,
  step: StepProgress,
): Promise<Move> {
  const extension = { ...progress.extension!, ...(step.refreshesFirst && { refreshed: randomUUID() }) }
  const { starter, bounds, refreshed } = extension
  const noted = (changes: Partial<StepProgress>) => ({
    progress: withStep({ ...progress, extension }, step, { lacks: undefined, ...changes }),
  })
  try {
    const order = orderOf(runtime, unsealWork(runtime, spec), progress.steps, step)
    // It is left out when it is to start.
    if (spec.options.check && !canDryRun(runtime, order)) return noted({})
    const project = runtime.projects.get(order.run.project)
    project.refreshFor(refreshed)
    const { hosts, reach, warnings } = await project.use(
      ({ executors }) =>
        hostsOfStep(runtime, executors.inventory, { ...starter, role: 'operator' }, order, bounds),
      order.run.commit,
    )
    return noted({ hosts, reach, remarks: warnings, lacks: 'locks' })
  } catch (error) {
    // A dry run has made no hosts.
    const isLeftOut = spec.options.check && ExedError.is(error) && error.code === 'no_such_host'
    return noted({
      ...(isLeftOut ? { phase: 'skipped', leftOut: true } : { phase: 'failed' }),
      message: messageOf(error),
    })
  }
}

/** Unless they are taken, or it goes on waiting for them, it returns what to note. */
export async function lockHosts(
  store: Store,
  run: RunbookRun,
  step: StepProgress,
): Promise<'taken' | 'waits' | Move> {
  const fleet = step.fleet ?? run.spec.fleet
  const locking = await store.runbooks.lock(run, step.hosts!, fleet === DEFAULT_PROJECT ? undefined : fleet)
  if (locking[0] === 'taken') return 'taken'
  // Such a move is refused, and the run is read again.
  if (locking[0] === 'overtaken') return { progress: run.progress }
  const [why, jid, host] = locking
  const message = {
    held: `it waits for ${host}, which job ${jid} holds`,
    circle: `job ${jid} holds ${host}, and itself waits for a host of this run`,
    stale: stalePlan(jid, host).message,
  }[why]
  if (why === 'held' && step.message === message) return 'waits'
  return {
    progress: withStep(run.progress, step, why === 'held' ? { message } : { phase: 'failed', message }),
  }
}
