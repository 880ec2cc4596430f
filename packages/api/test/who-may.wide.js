// Every route of the description, with every kind of caller.
import t from 'tap'
import { PEOPLE, signInConf, TestProvider } from '../../../test/support/provider.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

/** From the least to the most that a caller can be. An owner is an admin with no limits. */
const WHO_MAY = {
  anyone:
    'GET /healthz, GET /readyz, POST /hooks/{name}, POST /login, POST /login/finish, POST /login/terminal, POST /login/password',
  viewer: `GET /projects, GET /target, GET /targets, GET /groups, GET /playbooks, GET /roles, GET /hosts/{name}, GET /drift,
    GET /runbooks, GET /runbooks/{name}, GET /tasks, GET /task, GET /release, GET /jobs, GET /jobs/{jid}, GET /jobs/{jid}/events,
    GET /jobs/{jid}/log, GET /jobs/{jid}/actions, GET /freezes, GET /freezes/{name}, GET /whoami, GET /workers, GET /metrics, POST /mcp, POST /login/code, POST /logout`,
  operator: `GET /ping, GET /facter, GET /service, GET /execute, POST /ping, POST /facter, POST /service, POST /execute, POST /deploy,
    POST /module, POST /playbook, POST /tasks, POST /task, POST /release, POST /runbook, POST /projects/{name}/sync,
    POST /preview, POST /inventory/refresh, DELETE /jobs/{jid}, POST /jobs/{jid}/cancel, POST /jobs/{jid}/retry, POST /jobs/{jid}/apply`,
  approver: 'POST /jobs/{jid}/approve, POST /jobs/{jid}/reject',
  admin: `GET /audit, GET /schedules, GET /schedules/{name}, PUT /schedules/{name}, DELETE /schedules/{name},
    POST /schedules/{name}/pause, POST /schedules/{name}/resume, POST /schedules/{name}/run, PUT /freezes/{name}, DELETE /freezes/{name}`,
  owner: 'GET /tokens, POST /tokens, DELETE /tokens/{name}, GET /sessions, DELETE /sessions/{id}',
}
const RANKS = Object.keys(WHO_MAY)
const needs = new Map(RANKS.flatMap((rank) => WHO_MAY[rank].split(/,\s+/).map((route) => [route, rank])))

const { fleet } = await scriptedFleet(t, { local: true })
const corp = await TestProvider.start(t, { ...PEOPLE, staff: { email: 'staff@example.com' } })
Object.assign(fleet.conf, signInConf(fleet, corp))
const root = await fleet.token('root', 'admin')
const server = await fleet.start('api')
corp.configure({ servers: [server] })
const { paths } = (await server.as(root).get('/openapi.json')).body
const routes = Object.entries(paths)
  .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`))
  .toSorted((a, b) => Number(a === 'POST /logout') - Number(b === 'POST /logout'))

let made = 0
const bearer = (token) => ({ authorization: `Bearer ${token}` })
const token = async (role, limits) =>
  bearer((await server.as(root).post('/tokens', { name: `t${made++}`, role, ...limits })).body.token)
const session = async (account) => bearer((await corp.signIn(server, account)).body.token)
const jwt = async (claims) => bearer(await corp.sign({ sub: 'someone', ...claims }))
const revoked = await token('admin')
await server.as(root).call('DELETE', '/tokens/t0')

/** Each with its rank, and with the statuses that it gets beyond that. Wrong tokens soon get 429. */
const CALLERS = {
  'an admin token of the file': [bearer(root), 'owner'],
  'an admin token of the API': [await token('admin'), 'owner'],
  'an admin with hosts': [await token('admin', { hosts: 'web' }), 'admin'],
  'an admin with a list of operations': [await token('admin', { allow: ['ping'] }), 'admin'],
  'an admin with projects': [await token('admin', { projects: ['default'] }), 'admin'],
  'an admin who needs approval': [await token('admin', { needs_approval: true }), 'admin'],
  'an operator token': [await token('operator'), 'operator'],
  'an approver token': [await token('approver'), 'approver'],
  'a viewer token': [await token('viewer'), 'viewer'],
  "an admin's session": [await session('ann'), 'owner'],
  "an operator's session": [await session('dev'), 'operator'],
  "a viewer's session": [await session('staff'), 'viewer'],
  "an admin's JWT": [await jwt({ groups: ['ops'] }), 'owner'],
  "an admin's agent": [await jwt({ groups: ['ops'], azp: 'agent' }), 'operator'],
  "a viewer's JWT": [await jwt({ email: 'a@example.com' }), 'viewer'],
  'a JWT with no grant': [await jwt({}), 'anyone'],
  nobody: [{}, 'anyone', [401]],
  'a token in a cookie': [{ cookie: `token=${root}; authorization=Bearer ${root}` }, 'anyone', [401]],
  'a revoked token': [revoked, 'anyone', [401, 429]],
  'an expired JWT': [await jwt({ groups: ['ops'], exp: 1 }), 'anyone', [401]],
}

await t.test('each caller gets just as far as the table says', async (t) => {
  t.strictSame(new Set(routes), new Set(needs.keys()), 'the table has just the routes that there are')
  for (const [who, [headers, rank, refusals = [403]]] of Object.entries(CALLERS)) {
    const wrong = []
    for (const route of routes) {
      const [method, path] = route.split(' ')
      const { status } = await server.call(method, path.replace(/\{\w+\}/, 'x'), { headers })
      const isBeside = rank === 'approver' && needs.get(route) === 'operator'
      const may = !isBeside && RANKS.indexOf(rank) >= RANKS.indexOf(needs.get(route))
      if (may ? [401, 403, 429].includes(status) || status >= 500 : !refusals.includes(status))
        wrong.push(`${route}: ${status}`)
    }
    t.strictSame(wrong, [], who)
  }
})

await t.test('only one who can run things is told that a pattern selects more than its hosts', async (t) => {
  const told = []
  for (const role of ['viewer', 'approver', 'operator', 'admin']) {
    const headers = await token(role, { hosts: 'web' })
    if ((await server.get('/targets', {}, headers)).headers['exed-partial']) told.push(role)
  }
  t.strictSame(told, ['operator', 'admin'])
})
