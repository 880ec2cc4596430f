// Which freezes stop a piece of work. Requests, GETs and the starts of jobs all ask here.
import { hostScope } from '@exed/access'
import { DEFAULT_PROJECT, ExedError, type Inventory, operationNamed, toRfc3339 } from '@exed/core'
import { selectedBy } from '@exed/core/targets'
import type { Work } from '@exed/core/work'
import type { Runtime } from '@exed/runtime'
import {
  type AuditEvent,
  endAfter,
  type Freeze,
  isInForce,
  type JobSpec,
  periodAfter,
  type Progress,
} from '@exed/store'

type Subject = Work & Pick<JobSpec, 'partOf' | 'cleansUp' | 'runAt' | 'fleet'>

/** A freeze in force, and one of the work's hosts that it names. */
export interface Obstacle {
  freeze: Freeze
  host?: string
}

const startOf = ({ runAt = 0 }: Subject) => Math.max(runAt, Date.now())

/** Frozen hosts are frozen for every project that shares them. */
export const concerns = (freeze: Freeze, project: string, fleet: string) =>
  freeze.project === project || (freeze.hosts !== undefined && freeze.fleet === fleet)

/** Those that could stop the work when it starts, or if it starts late. */
export function freezesAhead({ projects }: Runtime, freezes: Freeze[], work: Subject): Freeze[] {
  const { operate, params, options, project = DEFAULT_PROJECT } = work
  if (options.check || !operationNamed(operate).changes(params) || (work.cleansUp && work.partOf)) return []
  const fleet = projects.find(project)?.config.fleet ?? work.fleet ?? DEFAULT_PROJECT
  return freezes.filter((freeze) => concerns(freeze, project, fleet) && periodAfter(freeze, startOf(work)))
}

/** What a run is to do in other projects. It would otherwise be stopped there, half done. */
export function partsElsewhere(run: Subject, progress?: Progress): Subject[] {
  return (progress?.steps ?? []).flatMap(
    ({ section, reused, operate, project, commit, fleet, hosts = run.hosts, inner }) => {
      if (section !== 'steps' || reused || operate === 'ping' || operate === 'facter') return []
      const part = project === undefined ? { ...run, hosts } : { ...run, project, commit, fleet, hosts }
      return [...(project === undefined ? [] : [part]), ...partsElsewhere(part, inner)]
    },
  )
}

export async function frozenHostsIn(
  inventory: Inventory,
  { hosts = 'all', scope }: Freeze,
): Promise<string[]> {
  return (await selectedBy(inventory, [hosts].flat())).filter(await hostScope(inventory, { hosts: scope }))
}

async function frozenHosts({ projects }: Runtime, freeze: Freeze, { project, commit }: Subject) {
  const own = projects.get(project)
  const home = projects.find(freeze.project) ?? own
  const at = (pinned?: string) =>
    home.use(({ executors }) => frozenHostsIn(executors.inventory, freeze), pinned)
  if (home !== own) return at()
  // The job's commit may be older than the group, or a branch that takes a host out of it.
  const followed = own.follower?.state.commit
  return [...(await at(commit)), ...(followed && followed !== commit ? await at(followed) : [])]
}

export async function obstaclesTo(runtime: Runtime, freezes: Freeze[], work: Subject): Promise<Obstacle[]> {
  const obstacles: Obstacle[] = []
  for (const freeze of freezesAhead(runtime, freezes, work)) {
    if (!isInForce(freeze, startOf(work))) continue
    const frozen = freeze.hosts !== undefined && new Set(await frozenHosts(runtime, freeze, work))
    const host = frozen ? work.hosts.find((name) => frozen.has(name)) : undefined
    if (!frozen || host !== undefined) obstacles.push({ freeze, host })
  }
  return obstacles
}

export function frozen({ freeze, host }: Obstacle, work: Subject): ExedError {
  const { name, project, reason } = freeze
  const end = endAfter(freeze, startOf(work))
  const message = [
    host ?? `the project ${project}`,
    (work.runAt ?? 0) > Date.now() ? ' will be frozen at run_at' : ' is frozen',
    end === undefined ? '' : ` until ${toRfc3339(end)}`,
    `, by the freeze ${name}`,
    reason ? `: ${reason}` : '',
  ]
  return new ExedError('frozen', message.join(''), { freeze: name, host })
}

/** Throws the 409, or returns the names of the freezes that the work overrides. */
export async function passFreezes(runtime: Runtime, freezes: Freeze[], work: Subject): Promise<string[]> {
  const obstacles = await obstaclesTo(runtime, freezes, work)
  if (obstacles[0] && work.overrideFreeze === undefined) throw frozen(obstacles[0], work)
  return obstacles.map(({ freeze }) => freeze.name)
}

/** What makes the record of a request into that of its override. */
export const overrideFacts = (
  work: Pick<Work, 'overrideFreeze'>,
  freezes: string[],
): Partial<AuditEvent> => ({
  action: 'override-freeze',
  outcome: 'accepted',
  args: { name: freezes.join(', ') },
  message: work.overrideFreeze,
})
