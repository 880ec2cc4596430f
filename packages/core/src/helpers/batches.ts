import { type SchemaOptions, Type } from '@sinclair/typebox'
import { textLike } from '../schema.js'

/** A number of hosts, or a share of them such as "25%". */
export function amount(options: SchemaOptions = {}, minimum = 1) {
  return Type.Union([Type.Integer({ minimum }), textLike(/^(100|[1-9]\d?)%$/, 'a share')], {
    'x-expected': `a whole number from ${minimum} up, or a share such as "25%"`,
    ...options,
  })
}

/** A share is rounded down, so that no more hosts than that are ever affected. */
export function countOf(given: number | string, total: number): number {
  return typeof given === 'number' ? given : Math.floor((total * Number.parseInt(given)) / 100)
}

/** Splits hosts into batches of at least one, after a first batch of `canary` hosts. */
export function batches<T>(hosts: readonly T[], size: number | string, canary = 0): T[][] {
  const step = Math.max(1, countOf(size, hosts.length))
  const planned = canary > 0 && hosts.length > 0 ? [hosts.slice(0, canary)] : []
  for (let start = canary; start < hosts.length; start += step) planned.push(hosts.slice(start, start + step))
  return planned
}
