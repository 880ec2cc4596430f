import { type Entry, type OperationArgs, Status, stepEntry } from '@exed/core'
import type { Return } from './events.js'
import type { Call } from './master.js'
import { areStates, hasFailed, stateEntries, trimMark, wordsOf } from './states.js'

/** What Salt takes for "name=value". */
const KEYWORD = /^[^\d\W][\w.-]*=(?!=)|^[^=\s]*[^\0-\x7f][^=\s]*=(?!=)/

export function moduleCall({ module, args: { _args: arg = [], ...kwarg } }: OperationArgs['module']): Call {
  if (!Array.isArray(arg)) throw new Error('_args must be a list of the positional arguments')
  const misread = arg.findIndex((value) => typeof value === 'string' && KEYWORD.test(value))
  if (misread >= 0) throw new Error(`Salt would take _args.${misread} for a keyword; pass it by its name`)
  return { fun: module, arg, kwarg }
}

/** Salt does not say whether a function has changed anything, so it counts as a command does. */
export function moduleEntries(module: string, answer: Return, withDiff: boolean): Entry[] {
  const { return: returned, retcode = 0 } = answer
  if (areStates(returned)) return stateEntries(module, answer, withDiff)
  const failed = hasFailed(answer)
  const msg = failed ? wordsOf(returned) : undefined
  const result = { return: returned, retcode }
  return [
    { ...stepEntry(module, failed ? Status.failed : Status.changed, { msg, result }), ...trimMark(returned) },
  ]
}
