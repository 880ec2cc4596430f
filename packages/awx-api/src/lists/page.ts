import { type Answer, type Call, ok } from '../call.js'
import { Refusal } from '../refusals.js'
import { booleanOf, fieldIn, Filter, type Values } from './filter.js'
import { type Collection, type Model, MODELS } from './models.js'

const [USUAL_PAGE, LARGEST_PAGE, UNTRUNCATED_PAGE] = [25, 200, 5000]

export interface Row {
  values: Values
  /** Called only for the rows of the page. Undefined if it has gone meanwhile. */
  view(): unknown
}

/** As in PostgreSQL, what has no value comes last. */
function ordering(model: Model, query: URLSearchParams) {
  const written = query.get('order_by') || query.get('order') || model.order || 'id'
  const keys = [...written.split(','), 'id'].map((key) => ({
    field: fieldIn(model, key.replace(/^-/, '')),
    sign: key.startsWith('-') ? -1 : 1,
  }))
  return ({ values: first }: Row, { values: second }: Row) => {
    for (const { field, sign } of keys) {
      const [a, b] = [first[field] ?? null, second[field] ?? null]
      if (a !== b) return b === null || (a !== null && a < b) ? -sign : sign
    }
    return 0
  }
}

function pageSizeOf({ pageSize }: Model, query: URLSearchParams): number {
  const asked = Math.floor(Number(query.get('page_size')))
  if (asked > 0) return Math.min(asked, LARGEST_PAGE)
  return pageSize && booleanOf(query.get('no_truncate')) ? UNTRUNCATED_PAGE : (pageSize ?? USUAL_PAGE)
}

/** One page of those rows that pass the query's filters. */
export async function listOf(
  { path, query }: Call,
  collection: Collection,
  find: (filter: Filter) => Row[] | Promise<Row[]>,
): Promise<Answer> {
  const model: Model = MODELS[collection]
  const [filter, order] = [new Filter(model, query), ordering(model, query)]
  const rows = (await find(filter)).filter(({ values }) => filter.passes(values)).toSorted(order)
  const size = pageSizeOf(model, query)
  const last = Math.max(1, Math.ceil(rows.length / size))
  const page = query.get('page') === 'last' ? last : Number(query.get('page') || 1)
  if (!Number.isInteger(page) || page < 1 || page > last)
    throw new Refusal('not_found', { detail: 'Invalid page.' })

  function linkTo(other: number): string | null {
    const own = new URLSearchParams(query)
    own.set('page', String(other))
    own.sort()
    return other < 1 || other > last ? null : `${path.replace(/\/?$/, '/')}?${own.toString()}`
  }
  const views = await Promise.all(rows.slice((page - 1) * size, page * size).map(async (row) => row.view()))
  return ok({
    count: rows.length,
    next: linkTo(page + 1),
    previous: linkTo(page - 1),
    results: views.filter((view) => view !== undefined),
  })
}
