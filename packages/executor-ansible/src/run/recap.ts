import {
  CONTROLLER,
  type ExecutorEvent,
  isFailure,
  type Run,
  Status,
  type StepCounts,
  stepEntry,
} from '@exed/core'
import { LEFT_OUT } from '@exed/core/service'
import { errorIn } from '../engine/complaints.js'
import type { Counts, Exit, Recap } from './events.js'
import { reasonOf } from './outcome.js'

/** What a host's entries have shown so far. */
export interface HostSoFar {
  /** A play has come to it. */
  played?: boolean
  /** One of them says why it failed. */
  hasReason?: boolean
}

const MOST_NAMED = 20

/** Gives each host the verdict that Ansible's exit stands for. Throws if the caller asked for what is not there. */
export function* conclude(
  run: Run,
  hosts: Map<string, HostSoFar>,
  recap: Recap,
  exit: Exit,
): Generator<ExecutorEvent> {
  yield* notices(run, recap)
  const say = (host: string, status: Status, msg: string): ExecutorEvent => ({
    type: 'entry',
    host,
    entry: stepEntry('playbook', status, { msg }),
  })
  const failures = failuresOf(recap, exit)
  const gone = new Set(recap.gone.filter((host) => !(run.reach?.controller && host === CONTROLLER)))
  const unfinished = new Set(exit.code === 0 ? [] : recap.unfinished)
  const counts = new Map(Object.entries(recap.counts))
  const mistake = failures.size === 0 ? mistakeIn(run, recap, exit) : undefined
  if (!mistake && recap.unknownTags.tags.length > 0)
    yield { type: 'warning', text: `no task that the run came to has the tag ${listOfTags(recap)}` }

  for (const [host, { played, hasReason }] of hosts) {
    const status =
      failures.get(host) ?? (gone.has(host) ? Status.failed : successOf(played, counts.get(host)))
    const { failures: failed = 0, ...others } = counts.get(host) ?? {}
    if (counts.has(host))
      yield { type: 'note', host, note: { kind: 'recap', counts: { ...others, failed } as StepCounts } }
    if (gone.has(host)) yield say(host, status, `${host} is no longer in the inventory`)
    else if (isFailure(status) && !hasReason) yield say(host, status, reasonOf(exit, run))
    else if (mistake) continue
    else if (!played) {
      const why = unfinished.has(host)
        ? 'the run ended before it came to this host'
        : 'no task ran on this host'
      yield say(host, status, why)
    }
    yield { type: 'verdict', host, status, unfinished: unfinished.has(host) }
  }
  if (mistake) throw new Error(mistake)
}

function* notices({ reach, hosts }: Run, { strangers }: Recap): Generator<ExecutorEvent> {
  // A run on the controller alone has a host in its limit that is only there for Ansible's sake.
  if (strangers.length > 0 && !(reach?.controller && hosts.length === 1)) {
    const names = [...strangers.slice(0, MOST_NAMED), ...(strangers.length > MOST_NAMED ? ['…'] : [])].join(
      ', ',
    )
    yield { type: 'warning', text: `${LEFT_OUT}: ${names}` }
  }
}

function failuresOf({ failed, unreachable }: Recap, { code }: Exit): Map<string, Status> {
  if (code === 0) return new Map()
  const having = (status: Status) => (host: string) => [host, status] as const
  return new Map([...failed.map(having(Status.failed)), ...unreachable.map(having(Status.unreachable))])
}

function successOf(played = false, counts?: Counts): Status {
  if (!played) return Status.skipped
  if (counts?.changed) return Status.changed
  return counts?.skipped && !counts.ok && !counts.failures ? Status.skipped : Status.ok
}

const listOfTags = ({ unknownTags }: Recap) => unknownTags.tags.map((tag) => JSON.stringify(tag)).join(' or ')

/** Why a run in which no host failed is no success. For a tag or a task that does not exist, Ansible exits with 0. */
function mistakeIn(run: Run, recap: Recap, exit: Exit): string | undefined {
  if (exit.code !== 0 && !exit.interruption) return reasonOf(exit, run)
  if (run.startAtTask && /No matching task/.test(exit.stderr)) return errorIn(exit.stderr)
  const { tags, certain } = recap.unknownTags
  return tags.length > 0 && certain ? `no task has the tag ${listOfTags(recap)}` : undefined
}
