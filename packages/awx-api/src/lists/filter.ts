// The filters of a list's query, such as name=, id__gt= and or__name__icontains=.
import { badRequest } from '../refusals.js'
import type { FieldType, Model } from './models.js'

export type Value = string | number | boolean | null
export type Values = Record<string, Value | undefined>

type Comparable = Exclude<Value, null>

const NO_FILTERS = new Set([
  'page',
  'page_size',
  'order',
  'order_by',
  'format',
  'no_truncate',
  'count_disabled',
])
const SEARCHED = ['name', 'description', 'stdout']

const TEXT_TESTS: Record<string, (own: string, wanted: string) => boolean> = {
  exact: (own, wanted) => own === wanted,
  contains: (own, wanted) => own.includes(wanted),
  startswith: (own, wanted) => own.startsWith(wanted),
  endswith: (own, wanted) => own.endsWith(wanted),
}

const ORDER_TESTS: Record<string, (own: Comparable, wanted: Comparable) => boolean> = {
  gt: (own, wanted) => own > wanted,
  gte: (own, wanted) => own >= wanted,
  lt: (own, wanted) => own < wanted,
  lte: (own, wanted) => own <= wanted,
}

const KEY =
  /^(or__|chain__)?(not__)?(.+?)(?:__(i?(?:exact|contains|startswith|endswith)|[gl]te?|in|isnull))?$/s

export function booleanOf(value: unknown): boolean | undefined {
  const text = typeof value === 'object' ? '' : `${value as Comparable}`.toLowerCase()
  return ['true', '1'].includes(text) ? true : ['false', '0'].includes(text) ? false : undefined
}

export function fieldIn({ name, fields }: Model, written: string): string {
  const field = written.replace(/^pk$/, 'id').replace(/_?_id$/, '')
  if (Object.hasOwn(fields, field)) return field
  throw badRequest({ detail: `${name} has no field named '${written}'` })
}

function valueOf(field: string, type: FieldType, text: string): Value {
  if (type === 'string') return text
  if (/^(none|null)$/i.test(text)) return null
  // As in AWX, a time without a zone is in UTC.
  const time = Date.parse(/[T ]\d[\d:.]*$/.test(text) ? `${text}Z` : text)
  const number = /^-?\d+$/.test(text) ? Number(text) : undefined
  const readings = {
    boolean: booleanOf(text),
    datetime: Number.isNaN(time) ? undefined : new Date(time).toISOString(),
    integer: number,
    id: number,
  }
  if (readings[type] === undefined)
    throw badRequest({ detail: `'${text}' is no value for the field '${field}'` })
  return readings[type]
}

interface Condition {
  field: string
  isAlternative: boolean
  /** If it holds for these values and no others. */
  only?: Value[]
  holds(this: void, values: Values): boolean
}

function conditionOf(model: Model, key: string, text: string): Condition {
  const [, joint, not, written = '', lookup = 'exact'] = KEY.exec(key) ?? []
  const field = fieldIn(model, written)
  const read = (own: string, type = model.fields[field]!) => valueOf(field, type, own)
  let only: Value[] | undefined
  let test: (own: Value) => boolean
  if (lookup === 'exact' || lookup === 'in') {
    const wanted = (only = (lookup === 'in' ? text.split(',') : [text]).map((own) => read(own)))
    test = (own) => wanted.includes(own)
  } else if (lookup === 'isnull') {
    const wanted = read(text, 'boolean')
    test = (own) => (own === null) === wanted
  } else if (lookup in ORDER_TESTS) {
    const wanted = read(text)
    test = (own) => own !== null && wanted !== null && ORDER_TESTS[lookup]!(own, wanted)
  } else {
    const fold = (own: Value) => (lookup.startsWith('i') ? String(own).toLowerCase() : String(own))
    test = (own) => own !== null && TEXT_TESTS[lookup.replace(/^i/, '')]!(fold(own), fold(text))
  }
  return {
    field,
    isAlternative: joint === 'or__',
    only: not ? undefined : only,
    holds: (values) => test(values[field] ?? null) === !not,
  }
}

function searchFor(text: string): Condition {
  const words = text.toLowerCase().split(/[\s,]+/)
  const has = (values: Values, word: string) =>
    SEARCHED.some((field) => `${values[field] ?? ''}`.toLowerCase().includes(word))
  return { field: 'name', isAlternative: false, holds: (values) => words.every((word) => has(values, word)) }
}

export class Filter {
  private readonly all: Condition[]
  private readonly any: Condition[]

  constructor(model: Model, query: URLSearchParams) {
    const conditions = [...query]
      .filter(([key]) => !NO_FILTERS.has(key))
      .map(([key, text]) => (key === 'search' ? searchFor(text) : conditionOf(model, key, text)))
    this.all = conditions.filter(({ isAlternative }) => !isAlternative)
    this.any = conditions.filter(({ isAlternative }) => isAlternative)
  }

  /** The only values that a field can have in what passes, if the query says. That spares a search. */
  only(field: string): Value[] | undefined {
    return this.all.find((condition) => condition.field === field && condition.only)?.only
  }

  passes(values: Values): boolean {
    const holds = (condition: Condition) => condition.holds(values)
    return this.all.every(holds) && (this.any.length === 0 || this.any.some(holds))
  }
}
