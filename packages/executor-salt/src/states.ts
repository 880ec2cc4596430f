// Turns what Salt's state system returns into entries.
import { type Entry, isContainer, Status, type StepEntry, stepEntry } from '@exed/core'
import type { Return } from './events.js'

const TRIMMED = 'VALUE_TRIMMED'

interface State {
  /** Null in test mode, for what would change. */
  result: boolean | null
  changes?: Record<string, unknown> | string
  comment?: string | string[]
  __id__?: string
  __run_num__?: number
  __state_ran__?: boolean
}

/** A state's key is "MODULE_|-ID_|-NAME_|-FUNCTION". */
export function areStates(returned: unknown): returned is Record<string, State | typeof TRIMMED> {
  const keys = isContainer(returned) ? Object.keys(returned) : []
  return keys.length > 0 && keys.every((key) => key.split('_|-').length >= 4)
}

export const hasFailed = ({ retcode, success }: Return) => Boolean(retcode) || success === false

/** Salt gives a text, or a list of them, where nothing ran. */
export function wordsOf(returned: unknown): string {
  return [returned]
    .flat()
    .map((part) => (typeof part === 'string' ? part.trim() : JSON.stringify(part)))
    .join('\n')
}

export function trimMark(returned: unknown): Pick<Entry, 'truncated'> {
  return JSON.stringify(returned)?.includes(`"${TRIMMED}"`) ? { truncated: true } : {}
}

/** An entry for each state, in the order in which they ran. `title` names what is said of the run as a whole. */
export function stateEntries(title: string, answer: Return, withDiff: boolean): StepEntry[] {
  const returned = answer.return
  const dropped = 'Salt dropped results, because they are over its max_event_size'
  const lost = (name: string) => ({
    ...stepEntry(name, hasFailed(answer) ? Status.failed : Status.changed, { msg: dropped }),
    truncated: true as const,
  })
  if (returned === TRIMMED) return [lost(title)]
  if (!areStates(returned)) {
    const empty = JSON.stringify(returned) === '{}' && !hasFailed(answer)
    return [
      stepEntry(title, empty ? Status.skipped : Status.failed, {
        msg: empty ? 'it has no states' : wordsOf(returned),
      }),
    ]
  }
  const orderOf = (state: State | string) =>
    typeof state === 'string' ? Infinity : (state.__run_num__ ?? Infinity)
  const entries = Object.entries(returned)
    .toSorted(([, a], [, b]) => orderOf(a) - orderOf(b) || 0)
    .map(([key, state]) => {
      const parts = key.split('_|-')
      const name = `${parts[1]} (${parts[0]}.${parts.at(-1)})`
      return typeof state === 'string' ? lost(name) : entryOf(name, state, withDiff, answer)
    })
  const explained = !hasFailed(answer) || entries.some(({ status }) => status === Status.failed)
  return explained
    ? entries
    : [...entries, stepEntry(title, Status.failed, { msg: `Salt ended with ${answer.retcode}` })]
}

function entryOf(name: string, state: State, withDiff: boolean, answer: Return): StepEntry {
  const { diff, ...otherChanges } = isContainer(state.changes) ? state.changes : { diff: undefined }
  const result = {
    ...state,
    // As with Ansible, a file's content is shown only to a caller who asks.
    ...(typeof diff === 'string' && { changes: otherChanges, ...(withDiff && { diff: { prepared: diff } }) }),
  }
  const status = statusOf(state)
  // Salt counts a run as a success if a state with onfail, and onfail_stop off, has dealt with each failure.
  const rescued = status === Status.failed && answer.retcode === 0
  return {
    ...stepEntry(name, status, { msg: wordsOf(state.comment ?? ''), result }),
    ...(rescued && { rescued }),
    ...trimMark(result),
  }
}

function statusOf({ result, changes, __state_ran__ }: State): Status {
  if (result !== true && result !== null) return Status.failed
  if (result === null || Object.keys(changes ?? {}).length > 0) return Status.changed
  return __state_ran__ === false ? Status.skipped : Status.ok
}
