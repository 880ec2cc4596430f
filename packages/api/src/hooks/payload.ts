import {
  decodeText,
  ExedError,
  globToRegExp,
  isContainer,
  messageOf,
  parseExact,
  stringifyExact,
} from '@exed/core'
import type { Hook } from '@exed/runtime'
import { parseJsonBody } from '../http/json-body.js'

/** GitHub and Gitea can also send the JSON as the field "payload" of a form. */
export function readPayload(body: Buffer): unknown {
  try {
    const text = decodeText(body)
    return parseExact(text.startsWith('payload=') ? new URLSearchParams(text).get('payload')! : text || '{}')
  } catch (error) {
    throw new ExedError('bad_json', `the body is not JSON: ${messageOf(error)}`)
  }
}

function valueAt(payload: unknown, pointer: string): unknown {
  const keys = pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
  return keys.reduce(
    (value, key) => (isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    payload,
  )
}

export function matches({ when }: Hook, payload: unknown): boolean {
  return when.every(([pointer, patterns]) => {
    const value = valueAt(payload, pointer)
    const text = typeof value === 'string' ? value : isContainer(value) ? undefined : stringifyExact(value)
    return text !== undefined && patterns.some((pattern) => globToRegExp(pattern).test(text))
  })
}

/** GitHub's greeting to a new hook, or the push that deletes a branch or tag and so names no commit. */
export function isNothingToRun(payload: unknown): boolean {
  const { zen, hook_id, after } = Object(payload) as Record<string, unknown>
  return (
    (zen !== undefined && hook_id !== undefined) || (typeof after === 'string' && /^0{40,64}$/.test(after))
  )
}

/** They are held to the rules for any body, though the rest of the payload is not. */
export function inputsOf(hook: Hook, payload: unknown, maxDepth: number): Record<string, unknown> {
  const inputs = Object.fromEntries(hook.inputs.map(([name, pointer]) => [name, valueAt(payload, pointer)]))
  const body = parseJsonBody(Buffer.from(stringifyExact({ inputs })), maxDepth)
  return (body as { inputs: typeof inputs }).inputs
}
