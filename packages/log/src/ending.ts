// The end of a log: the counts, the failures and the outcome.
import {
  byName,
  foldHosts,
  hostsOf,
  isFailure,
  outcomeOn,
  Status,
  statusWord,
  unjudgedText,
} from '@exed/client/format'
import type { Entry, Job, StepCounts } from '@exed/core'
import { type Block, linesOf, type Tone } from './block.js'
import type { Cause } from './causes.js'

/** Beyond it, hosts with the same counts share a line. */
const MOST_LISTED = 40
const NONE: StepCounts = { ok: 0, changed: 0, unreachable: 0, failed: 0, skipped: 0, rescued: 0, ignored: 0 }

const heading = (label: string): Block => ({ kind: 'play', label, tone: 'strong' })

/** Each host's steps, counted as Ansible counts them unless the executor gives its own figures. */
export class Recap {
  private readonly ofHost = new Map<string, StepCounts>()

  get byHost(): ReadonlyMap<string, StepCounts> {
    return this.ofHost
  }

  count(host: string, { status, ignored, rescued }: Entry): void {
    const own = this.ofHost.get(host) ?? { ...NONE }
    this.ofHost.set(host, own)
    if (ignored || status === Status.changed) own.ok++
    own[ignored ? 'ignored' : rescued ? 'rescued' : (statusWord(status) as keyof StepCounts)]++
  }

  set(host: string, counts: StepCounts): void {
    this.ofHost.set(host, counts)
  }

  blocks(job: Job, only?: 'changed' | 'failed'): Block[] {
    const { hosts: verdicts, operate } = job
    const rows = [...this.ofHost]
      .filter(([host, { changed }]) =>
        only === 'failed' ? isFailure(verdicts[host] as Status) : !only || changed > 0,
      )
      .toSorted(([a], [b]) => byName(a, b))
    const width = rows.reduce((most, [host]) => Math.max(most, host.length), 0)
    const lines = new Map<string, Block>()
    for (const [host, counts] of rows) {
      const label = Object.keys(NONE)
        .map((name) => `${name}=${counts[name as keyof StepCounts]}`)
        .join(' ')
      const tone =
        outcomeOn(job, host) === 'stopped'
          ? 'skipped'
          : (statusWord((verdicts[host] ?? Status.ok) as Status) as Tone)
      const key = rows.length > MOST_LISTED ? tone + label : host
      if (!lines.get(key)?.hosts!.push(host))
        lines.set(key, { kind: 'result', hosts: [host], width, label, tone })
    }
    const title = ['task', 'release'].includes(operate) ? 'RECAP' : 'PLAY RECAP'
    return lines.size > 0 ? [heading(title), ...lines.values()] : []
  }
}

export function warningBlocks(warnings: string[]): Block[] {
  const blocks = warnings.map((text): Block => ({
    kind: 'result',
    label: 'warning',
    tone: 'warning',
    detail: text,
  }))
  return blocks.length > 0 ? [heading('WARNINGS'), ...blocks] : []
}

export function failureBlocks(causes: Cause[], unfinished: string[]): Block[] {
  const blocks = causes.map(({ hosts, label, status, step, item, reason, afterwards }): Block => ({
    kind: 'result',
    hosts,
    label,
    tone: statusWord(status) as Tone,
    detail: [step && `at ${step}`, item].filter(Boolean).join(' '),
    body: [...linesOf(reason, 'failed'), ...linesOf(afterwards ? `then: ${afterwards}` : '')],
  }))
  if (unfinished.length > 0)
    blocks.push({
      kind: 'result',
      hosts: unfinished,
      label: 'stopped',
      tone: 'skipped',
      detail: 'because others failed',
    })
  return blocks.length > 0 ? [heading('FAILURES'), ...blocks] : []
}

const TALLIED = ['ok', 'changed', 'skipped', 'stopped', 'not run', 'failed', 'unreachable']

/** As in "2 ok, 1 failed". */
export function tally(job: Parameters<typeof outcomeOn>[0], hosts: string[]): string {
  const outcomes = hosts.map((host) => outcomeOn(job, host))
  return TALLIED.map((word) => [word, outcomes.filter((outcome) => outcome === word).length] as const)
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${count} ${word}`)
    .join(', ')
}

export function outcomeBlock(job: Job, shows: (host: string) => boolean): Block {
  const { operate_args, phase, error, waiting, state } = job
  const shown = hostsOf(job).filter(shows)
  const [word, why] = [phase.replace('_', ' '), error || waiting?.message]
  // As in "cancelled by admin", or "timed out after 5 s".
  const outcome = why?.startsWith(`${word} `) ? why : [word, why].filter(Boolean).join(': ')
  const verdicts =
    shown.length > 0 ? tally(job, shown) : `none of its hosts, ${foldHosts(hostsOf(job))}, matches`
  return {
    kind: 'remark',
    label: [verdicts, outcome].filter(Boolean).join('; ') + (operate_args.check ? ' (dry run)' : ''),
    tone: (['ok', undefined, 'failed'] as const)[state],
    body: linesOf(unjudgedText(job), 'warning'),
  }
}
