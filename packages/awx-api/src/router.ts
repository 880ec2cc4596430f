import { ApiError } from '@exed/client'
import { decodeUrlPart, ExedError } from '@exed/core'
import { type Answer, BASE, type Call, ok } from './call.js'
import { describeFields, type Model, MODELS } from './lists/models.js'
import { answerTo, notAllowed, Refusal } from './refusals.js'
import { type Route, ROUTES } from './routes.js'

const WHERE_TO_CHANGE =
  " This is EXEd, where templates are the runbooks' files, and projects, inventories and credentials are in exed.conf. Change them there."

const entryOf = <T>(table: Record<string, T>, key: string) =>
  Object.hasOwn(table, key) ? table[key] : undefined

function describe(pattern: string, { GET, POST, takes = {} }: Route): Answer {
  const fields = entryOf<Model>(MODELS, pattern)?.fields ?? {}
  return ok({ actions: { GET: GET && describeFields(fields), POST: POST && describeFields(takes) } })
}

async function answer(
  call: Call,
  pattern: string,
  route: Route | undefined,
  reference: string,
): Promise<Answer> {
  const method = call.method === 'HEAD' ? 'GET' : call.method
  const handler = method === 'GET' || method === 'POST' ? route?.[method] : undefined
  if (handler) return handler(call, reference)
  if (route && method === 'OPTIONS') return describe(pattern, route)
  if (method !== 'GET' && method !== 'OPTIONS') return notAllowed(method, WHERE_TO_CHANGE)
  if (route) return notAllowed(method)
  throw new Refusal('not_found', {
    detail: `Not found. This is EXEd, which serves only what launches and watches jobs: see ${BASE}.`,
  })
}

/** For a caller that is known. */
export async function serve(call: Call): Promise<Answer> {
  const [collection = '', reference, ...rest] = call.path.slice(BASE.length).replace(/\/$/, '').split('/')
  const pattern = [collection, ...(reference === undefined ? [] : ['*']), ...rest].join('/')
  const route = entryOf(ROUTES, pattern)
  const own = await answer(call, pattern, route, decodeUrlPart(reference ?? '')).catch((error: unknown) => {
    // The route that refused has written the audit record, so this is not thrown on.
    if (error instanceof ApiError) return answerTo(new ExedError(error.code ?? 'internal', error.message))
    throw error
  })
  const allow = [route?.GET && 'GET', route?.POST && 'POST', route?.GET && 'HEAD', 'OPTIONS'].filter(Boolean)
  return { ...own, headers: { ...own.headers, allow: allow.join(', ') } }
}
