// Why hosts failed, with those that failed alike together.
import { isFailure, Status } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { oneLine } from './block.js'
import { counts, isOwn, partsOf, resultOf } from './parts.js'

const LONGEST_REASON = 600
/** Times, ids, and the names of temporary files. */
const INCIDENTAL = /\d\d:\d\d:\d\d[.\d]*|ansible-tmp-[\d.-]+|\b[\da-f]{12,}\b/g
/** Where a host could not be reached, these are its own. In any other failure they may be the very cause. */
const ADDRESS = /\d+(\.\d+){3}|\bport \d+/g

export interface Cause {
  step?: string
  /** The first item that failed, of a loop. */
  item?: string
  label: string
  status: Status
  reason: string
  /** The last of their later failures, which may say how they were left. */
  afterwards?: string
  hosts: string[]
}

/** Whether a job's error says no more than one of its causes does. */
export const isAmong = (error: string, causes: Cause[]) =>
  causes.some(({ reason }) => reason === oneLine(error).replace(/[.:]$/, ''))

const withoutName = (text: string, host: string) =>
  text.replace(/[\w-]+(\.[\w-]+)*/g, (word) => (word === host || word === host.split('.')[0] ? '' : word))

type Fault = Omit<Cause, 'hosts'>

function faultOf(entry: Entry): Fault {
  const { label, detail, body } = partsOf(entry, {}).find(({ status }) => isFailure(status))!
  const said = body.filter(({ text }) => text.trim() !== '')
  const [first, ...more] = said.filter(({ tone }) => tone === 'failed')
  // A command that says nothing on stderr has mostly said it last on stdout.
  const lines = [
    first ?? [],
    more.length > 0 ? more.slice(-2) : said.filter(({ tone }) => !tone).slice(-1),
  ].flat()
  return {
    step: typeof entry.name === 'string' && !isOwn(entry) ? entry.name : undefined,
    item: detail || undefined,
    label,
    status: entry.status,
    reason: oneLine(lines.map(({ text }) => text.replace(/[.:]$/, '')).join(': '), LONGEST_REASON),
  }
}

/** What two texts have in common, with "…" for each word in which they differ. */
function common(text: string, other: string): string {
  if (text === other) return text
  const [words, others] = [text, other].map((whole) => whole.split(/([\w…]+(?:[.:-]\w+)*)/)) as [
    string[],
    string[],
  ]
  return words.length === others.length
    ? words.map((word, at) => (word === others[at] ? word : '…')).join('')
    : text
}

/** A host's cause is its first failure that counts, since later ones mostly follow from it. */
export class Causes {
  /** Hosts that failed alike have the same `kind`. */
  private readonly ofHost = new Map<string, { fault: Fault; kind: string }>()

  take(host: string, entry: Entry): void {
    // Its errors were cleared, or it would not be in another play.
    if (entry.status === Status.announce && resultOf(entry).play) this.ofHost.delete(host)
    const first = this.ofHost.get(host)?.fault
    if (!counts(entry) || (first && isOwn(entry))) return
    const fault = first ? { ...first, afterwards: faultOf(entry).reason } : faultOf(entry)
    const kind = withoutName(JSON.stringify(fault), host).replace(INCIDENTAL, '')
    this.ofHost.set(host, {
      fault,
      kind: fault.status === Status.unreachable ? kind.replace(ADDRESS, '') : kind,
    })
  }

  /** The commonest first. With `verdicts`, only of hosts that have failed in the end. */
  list(verdicts?: Record<string, number>): Cause[] {
    const causes = new Map<string, Cause>()
    for (const [host, { fault, kind }] of this.ofHost) {
      if (verdicts && !isFailure(verdicts[host] as Status)) continue
      const cause = causes.get(kind)
      if (!cause) {
        causes.set(kind, { ...fault, hosts: [host] })
        continue
      }
      cause.hosts.push(host)
      for (const field of ['reason', 'item', 'afterwards'] as const)
        if (cause[field]) cause[field] = common(cause[field], fault[field] ?? '')
    }
    return [...causes.values()].toSorted((a, b) => b.hosts.length - a.hosts.length || a.status - b.status)
  }
}
