import { isContainer } from '@exed/core'

/** Marks every string so that Ansible passes it on as it is, and never evaluates "{{ }}" in it. */
export function literal(value: unknown): unknown {
  if (typeof value === 'string') return { __ansible_unsafe: value }
  if (Array.isArray(value)) return value.map(literal)
  if (!isContainer(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, literal(inner)]))
}
