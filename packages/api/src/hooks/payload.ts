import type { Config, Hook } from '@exed/config'
import {
  decodeText,
  ExedError,
  globToRegExp,
  isContainer,
  messageOf,
  parseExact,
  stringifyExact,
} from '@exed/core'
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

/** GitHub's greeting to a new hook, a push that deletes a branch or tag, or Gitea's test, in which nothing has moved. */
export function isNothingToRun(payload: unknown): boolean {
  const { zen, hook_id, before, after } = Object(payload) as Record<string, unknown>
  return (
    (zen !== undefined && hook_id !== undefined) ||
    (typeof after === 'string' && (after === before || /^0{40,64}$/.test(after)))
  )
}

/** They are held to the rules for any body, though the rest of the payload is not. */
export function inputsOf(hook: Hook, payload: unknown, limits: Config['limits']): Record<string, unknown> {
  const inputs = Object.fromEntries(hook.inputs.map(([name, pointer]) => [name, valueAt(payload, pointer)]))
  const bytes = Buffer.from(stringifyExact({ inputs }))
  if (bytes.length > limits.max_body)
    throw new ExedError(
      'too_large',
      `the inputs are over ${limits.max_body} bytes, which is the limit max_body`,
    )
  const body = parseJsonBody(bytes, limits.max_depth)
  return (body as { inputs: typeof inputs }).inputs
}
