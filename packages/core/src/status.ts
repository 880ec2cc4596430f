/** What happened on a host. The numbers are part of the HTTP interface and of stored jobs. */
export const Status = { announce: 0, ok: 1, skipped: 2, failed: 3, unreachable: 4, changed: 5 } as const
export type Status = (typeof Status)[keyof typeof Status]

const WORDS = ['announce', 'ok', 'skipped', 'failed', 'unreachable', 'changed'] as const
export type StatusWord = (typeof WORDS)[number]

export function statusWord(status: Status): StatusWord {
  return WORDS[status]
}

export function isFailure(status: Status | undefined): boolean {
  return status === Status.failed || status === Status.unreachable
}

const BY_WEIGHT: readonly Status[] = [
  Status.announce,
  Status.skipped,
  Status.ok,
  Status.changed,
  Status.failed,
  Status.unreachable,
]

/** The status that sums up both: one failed step fails a host, one changed step changes it. */
export function weightier(a: Status | undefined, b: Status): Status {
  return a !== undefined && BY_WEIGHT.indexOf(a) > BY_WEIGHT.indexOf(b) ? a : b
}

interface Outcome {
  hosts: Record<string, number>
  targets: string[]
  unfinished?: string[]
  operate: string
  state: number
  not_run?: boolean
}

/** The hosts that a retry takes. A task that stops early leaves those that it did not get to as skipped. */
export function hostsLeftUndone({ targets, hosts, unfinished, operate, state }: Outcome): string[] {
  const stoppedEarly = state === 2 && (operate === 'task' || operate === 'release')
  const stopped = new Set(unfinished)
  return hostsOf({ targets, hosts }).filter(
    (host) =>
      isFailure(hosts[host] as Status) ||
      stopped.has(host) ||
      (stoppedEarly && hosts[host] === Status.skipped),
  )
}

/** A job's targets, and after them the other hosts that its playbook came to. */
export function hostsOf({ targets, hosts }: Pick<Outcome, 'targets' | 'hosts'>): string[] {
  return [...new Set([...targets, ...Object.keys(hosts)])]
}

export type HostOutcome = StatusWord | 'stopped' | 'not run'

const cutShort = new WeakMap<string[], Set<string>>()

/** A host's verdict as a reader should take it. Undefined while it has none. */
export function outcomeOn(job: Omit<Outcome, 'targets' | 'state'>, host: string): HostOutcome | undefined {
  const { hosts, unfinished, operate, not_run } = job
  const status = hosts[host] as Status | undefined
  if (not_run) return 'not run'
  if (unfinished && !cutShort.has(unfinished)) cutShort.set(unfinished, new Set(unfinished))
  if (unfinished && cutShort.get(unfinished)!.has(host)) return 'stopped'
  // Every command that succeeds counts as a change, which says nothing to a reader.
  return status === undefined
    ? undefined
    : operate === 'execute' && status === Status.changed
      ? 'ok'
      : statusWord(status)
}
