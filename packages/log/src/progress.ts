import { foldHosts, formatDuration, plural } from '@exed/client/format'
import type { Job } from '@exed/core'
import { oneLine } from './block.js'
import { itemLabel } from './parts.js'
import type { Sections } from './sections.js'
import type { Underway } from './underway.js'

export interface Progress {
  step: string
  done: number
  total: number
  /** The hosts that it is waiting for. */
  hosts: string[]
  since: number
  /** The last item of a loop that the first of those has done. */
  item?: string
}

export function progressOf(
  { targets, operate, startat }: Pick<Job, 'targets' | 'operate' | 'startat'>,
  sections: Sections,
  underway: Underway,
): Progress | undefined {
  const section = sections.open.find(({ running }) => running.size > 0)
  if (section) {
    const { name, answered, running, expected, firstAt } = section
    const hosts = [...running.keys()]
    const total = Math.max(expected, answered + hosts.length)
    return { step: name, done: answered, total, hosts, since: firstAt, item: underway.lastItem(hosts[0]!) }
  }
  // Nothing is announced by a command, or by an executor that reports a host's steps all at once.
  const hosts = targets.filter((host) => !sections.at(host))
  if (hosts.length === 0 || sections.hasParts) return undefined
  const total = targets.length
  return { step: operate, done: total - hosts.length, total, hosts, since: startat * 1000 }
}

export function describeProgress({ step, done, total, hosts, since, item }: Progress, now: number): string {
  const seconds = Math.max(0, Math.floor((now - since) / 1000))
  const time = seconds > 0 ? `, for ${formatDuration(seconds * 1000)}` : ''
  const place = item === undefined ? step : `${step}, after ${itemLabel(item)}`
  return `${done} of ${plural(total, 'host')}${time}, waiting for ${oneLine(foldHosts(hosts), 60)}: ${place}`
}
