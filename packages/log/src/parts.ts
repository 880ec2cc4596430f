// What there is to say of one entry: one part, or one for each item of a loop.
import { diffLines } from '@exed/client/diffs'
import { isContainer, isFailure, Status, statusWord } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { type Line, linesOf, oneLine, type Tone } from './block.js'
import { asText, valueLines, without } from './values.js'

type Result = Record<string, unknown>

export interface Part {
  status: Status
  label: string
  tone: Tone
  detail?: string
  body: Line[]
}

export interface Detail {
  /** Show all of each result. */
  verbose?: boolean
  /** Show the diffs of entries that are not marked `diffed`. */
  diff?: boolean
  /** False for an executor, or a stored job, whose entries never say `shown`. */
  marksShown?: boolean
}

const LONGEST_LABEL = 300
const LONGEST_FIELD = 400
const STREAMS = ['stdout', 'module_stdout', 'stderr', 'module_stderr']
const BOOKKEEPING = [
  'changed',
  'failed',
  'skipped',
  'unreachable',
  'failed_when_result',
  'changed_when_result',
]
/** They differ from host to host, or are said elsewhere. */
const BESIDE_THE_POINT = [
  ...BOOKKEEPING,
  ...STREAMS,
  ...'msg rc rtc start end delta elapsed diff ansible_facts exception'.split(' '),
]
const DIFF_TONES: Record<string, Tone> = { '+': 'added', '-': 'removed', '@': 'hunk' }

const exitCodeOf = ({ rtc, rc }: Result) => [rtc, rc].find((code) => typeof code === 'number') ?? 0

/** Whether it is one that EXEd makes for a host that has none. Those bear the name of the operation. */
export const isOwn = (entry: Entry) =>
  ['playbook', 'deploy', 'module', 'task', 'release'].includes(entry.name as string) &&
  entry.status !== Status.announce &&
  Object.keys(resultOf(entry)).length === 0
export const counts = (entry: Entry) => isFailure(entry.status) && !entry.ignored && !entry.rescued
export const resultOf = (entry: Entry) => (isContainer(entry.result) ? entry.result : entry)
export const itemLabel = (item: unknown) => `(item=${oneLine(asText(item), LONGEST_LABEL)})`

export function tonedDiff(lines: string[]): Line[] {
  const isHeader = (index: number) => lines[index]?.startsWith('--- ') && lines[index + 1]?.startsWith('+++ ')
  return lines.map((text, index) => ({
    text,
    tone: isHeader(index) || isHeader(index - 1) ? 'dim' : DIFF_TONES[text[0]!],
  }))
}

export function partsOf(entry: Entry, detail: Detail): Part[] {
  const result = resultOf(entry)
  const items = itemsOf(result)
  const parts = items.map((item) => {
    const variable = asText(item.ansible_loop_var ?? 'item')
    const own = without(item, [
      variable,
      'ansible_loop_var',
      'ansible_loop',
      'ansible_index_var',
      'delegated_to',
      asText(item.ansible_index_var),
    ])
    const status = statusOfItem(item)
    const part = partOf(
      {
        ...entry,
        status,
        delegated_to: item.delegated_to,
        msg: undefined,
        return_data: undefined,
        result: own,
      },
      detail,
    )
    const label = itemLabel(variable in item ? item[variable] : '(hidden)')
    return { ...part, detail: [label, part.detail].filter(Boolean).join(' ') }
  })
  // A loop may fail as a whole, or be cut before the item that failed.
  const isExplained = !isFailure(entry.status) || parts.some(({ status }) => isFailure(status))
  if (items.length === 0) parts.push({ detail: '', ...partOf(entry, detail) })
  else if (!isExplained) parts.push({ detail: '', ...partOf({ ...entry, result: {} }, detail) })
  if (entry.truncated) parts.at(-1)!.body.push({ text: '(cut at max_output)', tone: 'dim' })
  return parts
}

/** Some modules have `results` of their own. */
export function itemsOf({ results }: Result): Result[] {
  const isItem = (item: unknown) => isContainer(item) && ('ansible_loop_var' in item || 'censored' in item)
  return Array.isArray(results) && results.some(isItem) ? results.filter(isContainer) : []
}

export function statusOfItem({ unreachable, failed, skipped, changed }: Result): Status {
  if (unreachable) return Status.unreachable
  if (failed) return Status.failed
  return skipped ? Status.skipped : changed ? Status.changed : Status.ok
}

function partOf(entry: Entry, detail: Detail): Part {
  const { status, ignored, rescued, delegated_to } = entry
  const result = resultOf(entry)
  const code = isFailure(status) ? exitCodeOf(result) : 0
  const excuse = isFailure(status) && (ignored ? 'ignored' : rescued && 'rescued')
  // Every command that succeeds counts as a change, which says nothing to a reader.
  const word = (entry.rtc === 0 ? 'ok' : statusWord(status)) as Tone
  const remarks = [code > 0 && `exit ${code}`, excuse].filter(Boolean).join(', ')
  const hasDiff = status === Status.changed && (entry.diffed || (detail.diff && !detail.marksShown))
  return {
    status,
    label: remarks ? `${word} (${remarks})` : word,
    tone: excuse ? 'skipped' : word,
    ...(typeof delegated_to === 'string' && { detail: `(on ${delegated_to})` }),
    body: [...bodyOf(entry, detail), ...(hasDiff ? tonedDiff(diffLines(entry)) : [])],
  }
}

function bodyOf(entry: Entry, detail: Detail): Line[] {
  const result = resultOf(entry)
  const plain = (value: unknown) => valueLines(value).map((text): Line => ({ text }))
  if (isFailure(entry.status)) return failureLines(entry, detail)
  if (result === entry) return entry.facts ? plain(entry.facts) : streamLines(entry, 'failed')
  const summary = entry.return_data === statusWord(entry.status) ? '' : asText(entry.return_data ?? '')
  if (entry.shown && entry.status !== Status.skipped) {
    const value = 'msg' in result ? result.msg : without(result, BOOKKEEPING)
    if (!('msg' in result) && Object.keys(value as object).length === 0) return []
    return typeof value === 'string' ? linesOf(value) : plain(value)
  }
  const whole =
    detail.verbose && entry.name !== 'Gathering Facts' ? without(result, [...BOOKKEEPING, 'diff']) : {}
  if (Object.keys(whole).length > 0) return [...linesOf(summary), ...plain(whole)]
  const guess = detail.marksShown || summary || entry.status !== Status.ok ? undefined : likelyDebug(result)
  return guess === undefined ? linesOf(summary) : typeof guess === 'string' ? linesOf(guess) : plain(guess)
}

/** A debug step gives one value and nothing else. */
function likelyDebug(result: Result): unknown {
  if (result.msg !== undefined) return result.msg
  const rest = without(result, [...BOOKKEEPING, 'ansible_facts', 'stat', 'ping', 'include', 'include_args'])
  return 'changed' in result && Object.keys(rest).length === 1 ? rest : undefined
}

function streamLines(result: Result, ofErrors: Tone | undefined, except = ''): Line[] {
  return STREAMS.flatMap((name) => {
    const text = result[name]
    if (typeof text !== 'string' || (text.trim() !== '' && except.includes(text.trim()))) return []
    return linesOf(text, name.endsWith('err') ? ofErrors : undefined)
  })
}

function failureLines(entry: Entry, { verbose }: Detail): Line[] {
  const result = resultOf(entry)
  const tone = counts(entry) ? 'failed' : undefined
  if (result === entry)
    return [...streamLines(entry, tone), ...linesOf(exitCodeOf(entry) > 0 ? '' : (entry.msg ?? ''), tone)]
  const given =
    result.msg ||
    result.censored ||
    (result.failed_when_result === true ? 'its failed_when is true' : entry.msg)
  const reason = given ? valueLines(given).join('\n') : ''
  // Only Ansible's results are known to have more that is worth reading.
  const others =
    verbose || 'changed' in result
      ? without(result, [...(verbose ? STREAMS : BESIDE_THE_POINT), 'msg', 'censored'])
      : {}
  const fields = verbose
    ? valueLines(others).filter((line) => line !== '{}')
    : Object.entries(others)
        .filter(([, value]) => value !== null && value !== '')
        .map(([name, value]) => `${name}: ${oneLine(asText(value), LONGEST_FIELD)}`)
  return [
    ...linesOf(reason, tone),
    ...streamLines(result, tone, reason),
    ...fields.map((text): Line => ({ text, tone: 'dim' })),
  ]
}
