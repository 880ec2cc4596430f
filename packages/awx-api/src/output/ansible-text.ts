// Results as ansible-playbook prints them, since that is what AWX's callers search and parse.
import { diffLines } from '@exed/client/diffs'
import { type Entry, isFailure, Status, statusWord, type StepCounts } from '@exed/core'
import { itemsOf, paint, statusOfItem, type Tone, tonedDiff } from '@exed/log'
import { isMap } from '../body.js'
import type { Fields } from '../call.js'

const WIDTH = 80
const UNPRINTED = /^(_ansible_.*|failed|skipped|invocation|exception|diff)$/
const NOT_OF_DEBUG = /^(changed|ansible_(loop|index)_var|ansible_loop)$/

/** Each line has its own colour codes, and no control character of a host's. */
export const painted = (text: string, tone?: Tone) => text.split(/\r?\n/).map((line) => paint(line, tone))

export const banner = (title: string) => ['', paint(`${title.replace(/\s+/g, ' ')} ***`).padEnd(WIDTH, '*')]

/** As Python writes JSON on one line. Within a string a line end is an escape, so each real one is layout. */
const onOneLine = (value: unknown) =>
  JSON.stringify(value, null, 1).replaceAll(/,\n */g, ', ').replaceAll(/\n */g, '')

const printed = (result: Fields, isLeftOut: (key: string) => boolean = () => false) =>
  Object.fromEntries(
    Object.entries(result)
      .filter(([key]) => !UNPRINTED.test(key) && !isLeftOut(key))
      .toSorted(([a], [b]) => (a < b ? -1 : 1)),
  )

/** The entry of a command, or of another operation that has no steps, is its own result. */
export function resultOf(entry: Entry): Fields {
  const { status, result, rtc, ...own } = entry
  const whole = isMap(result) ? result : { ...own, ...(rtc !== undefined && { rc: rtc }) }
  return isFailure(status) && !whole.censored && entry.msg ? { msg: entry.msg, ...whole } : whole
}

function outcomeLines(host: string, entry: Entry, isVerbose: boolean, item?: Fields): string[] {
  const [status, result] = item ? [statusOfItem(item), item] : [entry.status, resultOf(entry)]
  const variable = typeof item?.ansible_loop_var === 'string' ? item.ansible_loop_var : 'item'
  const value = item?.[variable] ?? 'None'
  const label = item ? `(item=${typeof value === 'string' ? value : onOneLine(value)})` : ''
  const where = typeof entry.delegated_to === 'string' ? `[${host} -> ${entry.delegated_to}]` : `[${host}]`
  const tone = statusWord(status) as Tone
  if (isFailure(status)) {
    const head = item ? `failed: ${where} ${label}` : `fatal: ${where}: ${tone.toUpperCase()}!`
    return painted(`${head} => ${onOneLine(printed(result))}`, tone)
  }
  const head = [`${status === Status.skipped ? 'skipping' : tone}: ${where}`, label].filter(Boolean)
  if (status !== Status.skipped && (entry.shown || !isMap(entry.result))) {
    const shown = printed(result, (key) => NOT_OF_DEBUG.test(key) || (key === variable && 'msg' in result))
    head.push(JSON.stringify(shown, null, 4))
  } else if (isVerbose && !entry.gathered) head.push(onOneLine(printed(result)))
  return painted(head.join(' => '), tone)
}

export function resultLines(host: string, entry: Entry, isVerbose: boolean): string[] {
  const items = itemsOf(resultOf(entry))
  const isTold =
    items.length > 0 && isFailure(entry.status) === items.some((item) => isFailure(statusOfItem(item)))
  const diff = entry.diffed && entry.status === Status.changed ? tonedDiff(diffLines(entry)) : []
  return [
    ...diff.flatMap(({ text, tone }) => painted(text, tone)),
    ...items.flatMap((item) => outcomeLines(host, entry, isVerbose, item)),
    ...(isTold ? [] : outcomeLines(host, entry, isVerbose)),
    ...(entry.ignored ? painted('...ignoring', 'skipped') : []),
    ...(entry.truncated ? painted('(cut at max_output)', 'dim') : []),
  ]
}

const COUNTED = ['ok', 'changed', 'unreachable', 'failed', 'skipped', 'rescued', 'ignored'] as const

export function recapLine(host: string, counts: StepCounts): string {
  const tone = counts.failed + counts.unreachable > 0 ? 'failed' : counts.changed > 0 ? 'changed' : 'ok'
  const figures = COUNTED.map((name) => `${name}=${String(counts[name]).padEnd(4)}`)
  return `${paint(host.padEnd(26), tone)} : ${figures.join(' ')}`
}
