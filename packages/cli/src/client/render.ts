import { foldHosts, isFailure, Status, statusWord } from '@exed/client/format'
import type { CommandEntry, Entry, StepEntry } from '@exed/core'
import { paint, STATUS_STYLE, type Style } from './terminal.js'

export type DiffReader = (entry: Entry) => string[]

const indent = (text: string, style?: Style) =>
  text === '' ? [] : text.split('\n').map((line) => `    ${paint(line, style)}`)
const diffStyle = (line: string) => ({ '+': 'green', '-': 'red', '@': 'cyan' })[line[0]!] as Style | undefined

export function labelOf(entry: Entry): string {
  const { status, rtc, ignored, rescued } = entry as Partial<CommandEntry> & Entry
  // Every command that succeeds counts as a change, which says nothing to a reader.
  if (rtc === 0) return paint('ok', 'green')
  return paint(
    `${statusWord(status)}${rtc! > 0 ? ` (exit ${rtc})` : ''}${ignored ? ' (ignored)' : rescued ? ' (rescued)' : ''}`,
    STATUS_STYLE[status],
  )
}

export interface Detail {
  diffs?: DiffReader
  /** Whether to show all of a step's result. */
  verbose?: boolean
}

function bodyOf(entry: Entry, { diffs, verbose }: Detail): string[] {
  const {
    stdout = '',
    stderr = '',
    rtc = -1,
    msg = '',
    facts,
    truncated,
    return_data,
    result,
  } = entry as Partial<CommandEntry & StepEntry>
  const said = result?.msg !== undefined && entry.status === Status.ok ? result.msg : undefined
  const note = rtc > 0 ? '' : msg || (return_data === statusWord(entry.status) ? '' : (return_data ?? ''))
  const data = verbose && result ? result : !isFailure(entry.status) && (facts ?? said)
  return [
    ...indent(stdout),
    ...indent(stderr, 'red'),
    ...indent(note, isFailure(entry.status) ? 'red' : undefined),
    ...indent(data ? (typeof data === 'string' ? data : JSON.stringify(data, null, 2)) : ''),
    ...(diffs?.(entry) ?? []).flatMap((line) => indent(line, diffStyle(line))),
    ...indent(truncated ? '(cut at max_output)' : '', 'dim'),
  ]
}

interface Group {
  step: string
  label: string
  body: string
  hosts: string[]
}

/** Gathers entries, and prints them with the hosts whose results are identical folded together. */
export class Folder {
  private readonly waiting = new Map<string, Group>()
  private readonly printed = new Map<string, string>()
  private step = ''

  constructor(private readonly detail: Detail = {}) {}

  add(host: string, entry: Entry): void {
    if (entry.status === Status.announce) return
    const group = {
      step: (entry.name as string | undefined) ?? '',
      label: labelOf(entry),
      body: bodyOf(entry, this.detail).join('\n'),
    }
    const key = JSON.stringify(group)
    if (!this.waiting.get(key)?.hosts.push(host)) this.waiting.set(key, { ...group, hosts: [host] })
  }

  /** The lines for what has come in since the last time. */
  flush(): string[] {
    const steps = [...new Set([...this.waiting.values()].map(({ step }) => step))]
    const groups = [...this.waiting].toSorted(([, a], [, b]) => steps.indexOf(a.step) - steps.indexOf(b.step))
    this.waiting.clear()
    return groups.flatMap(([key, { step, label, body, hosts }]) => {
      const heading = step === this.step ? [] : [paint(step, 'bold')]
      this.step = step
      const twin = body && this.printed.get(key)
      if (!twin) this.printed.set(key, hosts[0]!)
      const line = `${step && '  '}${paint(foldHosts(hosts), step ? undefined : 'bold')}  ${label}`
      return [
        ...heading,
        ...(twin ? [`${line}  ${paint(`same as ${twin}`, 'dim')}`] : [line, body].filter(Boolean)),
      ]
    })
  }
}

/** As in "2 ok, 1 failed". Commands that succeed count as ok. */
export function recap(verdicts: number[], operate: string): string {
  const statuses = verdicts.map((status) =>
    operate === 'execute' && status === Status.changed ? Status.ok : status,
  )
  return [Status.ok, Status.changed, Status.skipped, Status.failed, Status.unreachable]
    .map((status) => [status, statuses.filter((other) => other === status).length] as const)
    .filter(([, count]) => count > 0)
    .map(([status, count]) => paint(`${count} ${statusWord(status)}`, STATUS_STYLE[status]))
    .join(', ')
}
