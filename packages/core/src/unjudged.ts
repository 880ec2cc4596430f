import type { Entry } from './entries.js'
import { isContainer } from './json.js'
import { Status } from './status.js'

/** The words differ from module to module, and from release to release. Salt calls it test mode. */
const blamesCheckMode = (text: unknown) => typeof text === 'string' && /(check|test).mode/i.test(text)

/** A hidden result does not say why it was skipped, so it may well run when the plan is applied. */
const mayRunForReal = (result: Record<string, unknown>) =>
  'censored' in result || blamesCheckMode(result.false_condition)

/** Whether a dry run passed over this step, or one of its items, without judging what it would do. */
export function isUnjudged({ status, result, return_data: said, shown, unjudged }: Entry): boolean {
  if (!isContainer(result) || shown) return false
  if (unjudged) return true
  // A command with "creates" has the same message, but it has been judged.
  if (Array.isArray(result.results))
    return result.results.some(
      (item) =>
        isContainer(item) &&
        item.changed !== true &&
        (blamesCheckMode(item.msg) || (item.skipped === true && mayRunForReal(item))),
    )
  if (status !== Status.skipped) return false
  if (mayRunForReal(result)) return true
  // Before 2.22, raw says nothing at all.
  return (
    !('skip_reason' in result) &&
    (blamesCheckMode(result.msg ?? said) || Object.keys(result).join() === 'changed')
  )
}
