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
}

/** The hosts that a retry takes. A task that stops early leaves those that it did not get to as skipped. */
export function hostsLeftUndone({ targets, hosts, unfinished, operate, state }: Outcome): string[] {
  const stoppedEarly = state === 2 && (operate === 'task' || operate === 'release')
  const cutShort = new Set(unfinished)
  return hostsOf({ targets, hosts }).filter(
    (host) =>
      isFailure(hosts[host] as Status) ||
      cutShort.has(host) ||
      (stoppedEarly && hosts[host] === Status.skipped),
  )
}

/** A job's targets, and after them the other hosts that its playbook came to. */
export function hostsOf({ targets, hosts }: Pick<Outcome, 'targets' | 'hosts'>): string[] {
  return [...new Set([...targets, ...Object.keys(hosts)])]
}
