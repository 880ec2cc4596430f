// Why hosts failed, with those that failed alike together.
import { isFailure, type Status } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { oneLine } from './block.js'
import { counts, isOwnName, partsOf } from './parts.js'

const LONGEST_REASON = 600
/** Addresses, times, and the names of temporary files. */
const OF_ONE_HOST = /\d+(\.\d+){3}|\bport \d+|\d\d:\d\d:\d\d[.\d]*|ansible-tmp-[\d.-]+|\b[\da-f]{12,}\b/g

export interface Cause {
  step?: string
  /** The first item that failed, of a loop. */
  item?: string
  label: string
  status: Status
  reason: string
  hosts: string[]
}

const withoutName = (text: string, host: string) =>
  text.replace(/[\w-]+(\.[\w-]+)*/g, (word) => (word === host || word === host.split('.')[0] ? '' : word))

/** Remembers each host's first failure that counts, since later ones mostly follow from it. */
export class Causes {
  private readonly ofHost = new Map<string, Omit<Cause, 'hosts'>>()
  private readonly known = new Map<string, Omit<Cause, 'hosts'>>()

  take(host: string, entry: Entry): void {
    // Its errors were cleared, or it would not be in another play.
    if ((entry.result as { play?: boolean } | undefined)?.play) this.ofHost.delete(host)
    if (!counts(entry) || this.ofHost.has(host)) return
    const { label, detail, body } = partsOf(entry, {}).find(({ status }) => isFailure(status))!
    const telling = body.filter(({ tone, text }) => tone === 'failed' && text.trim() !== '')
    const rest = body.filter(({ tone, text }) => !tone && text.trim() !== '')
    // A command that says nothing on stderr has mostly said it last on stdout.
    const lines =
      telling.length > 1 ? [telling[0]!, ...telling.slice(1).slice(-2)] : [...telling, ...rest.slice(-1)]
    const reason = oneLine(lines.map(({ text }) => text.replace(/[.:]$/, '')).join(': '), LONGEST_REASON)
    const cause = {
      step: typeof entry.name === 'string' && !isOwnName(entry.name) ? entry.name : undefined,
      item: detail || undefined,
      label,
      status: entry.status,
      reason,
    }
    const key = JSON.stringify({ ...cause, reason: withoutName(reason, host).replace(OF_ONE_HOST, '') })
    if (!this.known.has(key)) this.known.set(key, cause)
    this.ofHost.set(host, this.known.get(key)!)
  }

  /** The commonest first. With `verdicts`, only of hosts that have failed in the end. */
  list(verdicts?: Record<string, number>): Cause[] {
    const causes = new Map<object, Cause>()
    for (const [host, cause] of this.ofHost) {
      if (verdicts && !isFailure(verdicts[host] as Status)) continue
      if (!causes.get(cause)?.hosts.push(host)) causes.set(cause, { ...cause, hosts: [host] })
    }
    return [...causes.values()].toSorted((a, b) => b.hosts.length - a.hosts.length || a.status - b.status)
  }
}
