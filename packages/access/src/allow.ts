// The items of a token's `allow`, such as "ping" and "playbook:site*.yml".
import { OPERATION_NAMES, operationNamed } from '@exed/core'
import { fits } from '@exed/core/glob'
import type { Work } from '@exed/core/work'
import { suggestion } from '@exed/validation'

export function splitRule(rule: string): [operation: string, subject?: string] {
  const colon = rule.indexOf(':')
  return colon < 0 ? [rule] : [rule.slice(0, colon), rule.slice(colon + 1)]
}

/** Throws unless the text can be an item of `allow`. */
export function checkRule(rule: string): void {
  const [name, subject] = splitRule(rule)
  const operate = OPERATION_NAMES.find((known) => known === name)
  if (!operate) throw new Error(`"${name}" is not an operation${suggestion(name, OPERATION_NAMES)}`)
  if (subject === '') throw new Error(`"${rule}" has nothing after its colon`)
  if (subject && !operationNamed(operate).subject) throw new Error(`${name} has no subject to confine it to`)
}

/** What `allow` confines an operation to. It is empty if that is not allowed at all, and undefined if it has no limit. */
export function subjectsAllowed(allow: string[] | undefined, operation: string): string[] | undefined {
  const subjects = allow?.map(splitRule).flatMap(([name, subject]) => (name === operation ? [subject] : []))
  return subjects?.every((subject) => subject !== undefined) ? subjects : undefined
}

export function permits(rule: string, { operate, params }: Pick<Work, 'operate' | 'params'>): boolean {
  const [name, wanted] = splitRule(rule)
  if (name !== operate) return false
  if (wanted === undefined) return true
  const subject = String(params[operationNamed(operate).subject ?? ''])
  // A wildcard, or an environment of the caller's choice, would make one command into any command.
  if (operate === 'execute') return subject === wanted && (params.secret_vars ?? params.env) === undefined
  return fits(subject, wanted)
}
