// What clients ask before they launch anything.
import { isUnconfined } from '@exed/access'
import { awxNumberFor } from '@exed/runbooks'
import { bodyOf } from './body.js'
import { type Answer, BASE, type Call, ok, urlOf } from './call.js'
import { listOf } from './lists/page.js'
import { badRequest } from './refusals.js'

/** The release whose API this follows. Clients choose their requests by it. */
const VERSION = '24.6.1'

export const HEADERS = { 'x-api-product-name': 'AWX', 'x-api-product-version': VERSION }

const LINKS = [
  'ping',
  'config',
  'me',
  'organizations',
  'job_templates',
  'workflow_job_templates',
  'unified_job_templates',
  'jobs',
  'workflow_jobs',
  'unified_jobs',
  'workflow_approvals',
]

const NO_LOGIN: Answer = {
  status: 404,
  body: {
    detail: 'There is no login here. Send a token of EXEd as a bearer, or as the password of Basic auth.',
  },
}

/** For the paths that need no token. */
export const OPEN_ANSWERS: Record<string, Answer> = {
  '/api': ok({ description: 'AWX REST API', current_version: BASE, available_versions: { v2: BASE } }),
  '/api/v2': ok({
    ...Object.fromEntries(LINKS.map((name) => [name, urlOf(name)])),
    inventory: urlOf('inventories'),
  }),
  '/api/v2/ping': ok({
    ha: false,
    version: VERSION,
    active_node: 'exed',
    instances: [],
    instance_groups: [],
  }),
  '/api/o': NO_LOGIN,
  '/api/login': NO_LOGIN,
  '/api/v2/authtoken': NO_LOGIN,
}

export const configOf = ({ runtime }: Call) =>
  ok({
    time_zone: 'UTC',
    version: VERSION,
    exed_version: runtime.version,
    license_info: { license_type: 'open', valid_key: true, product_name: 'EXEd' },
  })

export const userOf = (username: string) => ({
  id: awxNumberFor('user', username),
  username,
  first_name: '',
  last_name: '',
})

export function listMe(call: Call): Promise<Answer> {
  const user = userOf(call.caller.name)
  const view = () => ({ ...user, type: 'user', is_superuser: isUnconfined(call.caller) })
  return listOf(call, 'me', () => [{ values: user, view }])
}

/** The awx.awx collection trades its password for a token. Without an id, it does not try to delete that. */
export function returnToken(call: Call): Answer {
  const { basicToken: token } = call
  if (!token || (bodyOf(call).scope ?? 'write') !== 'write')
    throw badRequest({ detail: 'No token is made here. Make one with "exed token create".' })
  const description = 'The token that was sent. No new one is made.'
  return { status: 201, body: { id: null, type: 'o_auth2_access_token', token, scope: 'write', description } }
}
