import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { waitFor } from '@exed/testkit'
import {
  Client,
  discoverOAuthProtectedResourceMetadata,
  StreamableHTTPClientTransport,
} from '@modelcontextprotocol/client'
import t from 'tap'
import { signInConf, TestProvider } from '../../../test/support/provider.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { web: 500, local: true })
const { command, begun } = stepsFor(fleet)
const tokenless = await fleet.start('api')
const corp = await TestProvider.start(t)
Object.assign(fleet.conf, signInConf(fleet, corp))
const root = await fleet.token('root', 'admin')
const admin = (await fleet.start()).as(root)
let made = 0
const token = async (role, limits) =>
  (await admin.post('/tokens', { name: `t${made++}`, role, ...limits })).body.token

writeRunbook(fleet, 'greet', {
  description: 'Says hello',
  inputs: { name: { type: 'string' } },
  steps: [command('say', 'echo "hello $NAME"', ['web1'], { env: { NAME: { $input: 'name' } } })],
})
writeRunbook(fleet, 'db.probe', {
  steps: [{ name: 'ping', operate: 'ping', request: { targets: ['web1', 'db1'] } }],
})
fleet.write('runbooks/broken.yml', 'steps: 1')

async function connect(t, bearer, { url } = admin, options = {}) {
  const client = new Client({ name: 'test', version: '1' }, options)
  const requestInit = { headers: bearer ? { authorization: `Bearer ${bearer}` } : {} }
  await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit }))
  t.teardown(() => client.close())
  return {
    tools: async () => (await client.listTools()).tools,
    call: async (name, given) => {
      const { content, isError = false } = await client.callTool({ name, arguments: given })
      const text = content.map((part) => part.text).join('\n')
      return { text, isError, job: text.startsWith('{') ? JSON.parse(text.split('\n')[0]) : undefined }
    },
  }
}

const READING = ['list_hosts', 'list_runnable', 'list_jobs', 'get_job', 'get_job_log']

await t.test('the list has only what the caller may do, and says what only reads', async (t) => {
  const names = async (bearer) => (await (await connect(t, bearer)).tools()).map(({ name }) => name)
  t.strictSame(await names(await token('viewer')), READING)
  const confined = await token('operator', { hosts: 'web', allow: ['execute:uptime', 'runbook:*'] })
  t.strictSame(await names(confined), [...READING, 'cancel_job', 'apply_plan', 'execute', 'runbook_greet'])

  const tools = await (await connect(t, root)).tools()
  const marked = (hint) =>
    tools.filter(({ annotations }) => annotations[hint]).map(({ name }) => name.replace(/__\w+$/, ''))
  t.strictSame(marked('readOnlyHint'), [...READING, 'ping', 'facter', 'runbook_db-probe'])
  t.strictSame(marked('destructiveHint'), [
    'cancel_job',
    'apply_plan',
    'service',
    'execute',
    'deploy',
    'module',
    'playbook',
    'task',
    'release',
    'runbook_greet',
  ])

  const { call } = await connect(t, confined)
  await t.rejects(call('deploy', scripted({})), /no tool "deploy"/)
  t.match(await call('execute', { targets: ['web1'], cmd: 'reboot' }), {
    isError: true,
    text: 'is confined to',
  })
  t.match(await call('execute', { targets: ['db1'], cmd: 'uptime' }), {
    isError: true,
    text: 'reach beyond "web"',
  })
  t.match(await call('runbook_greet', { inputs: { name: 1 } }), {
    isError: true,
    text: 'inputs.name must be a string',
  })
  t.match((await call('list_hosts', {})).text, /^500 hosts: web\[1-500\]\ngroups: .*web \(500\)/)
  t.match((await call('list_runnable', {})).text, /projects: default\n[^]*task rolling-restart: \{/)
})

await t.test("every schema keeps to what Gemini's API takes", async (t) => {
  const tree = { properties: { name: { const: 'x' }, below: { type: 'array', items: { $ref: '#' } } } }
  writeRunbook(fleet, 'odd', {
    inputs: {
      stage: { enum: ['dev', 'prod'], default: 'dev' },
      size: { enum: [1, 2, 'auto', null] },
      share: { type: ['number', 'null'], exclusiveMinimum: 0, maximum: 1 },
      host: { hosts: 'web' },
      labels: { type: 'object', patternProperties: { '^a': { type: 'string' } }, required: ['a'] },
      list: { type: 'array', uniqueItems: true },
      mail: { allOf: [{ $ref: '#/definitions/a' }], definitions: { a: { type: 'string', format: 'email' } } },
      tree,
    },
    steps: [command('say')],
  })
  const KNOWN = {
    string: ['enum', 'pattern', 'minLength', 'maxLength'],
    integer: ['minimum', 'maximum'],
    number: ['minimum', 'maximum'],
    boolean: [],
    array: ['items', 'minItems', 'maxItems'],
    object: ['properties', 'required'],
  }
  function faultsOf(schema, path) {
    const { type, description: _, ...rest } = schema
    const allowed = type === undefined && rest.anyOf ? ['anyOf'] : KNOWN[type]
    if (!allowed || (type === 'array' && !rest.items)) return [`${path} lacks a type`]
    return [
      ...Object.keys(rest).flatMap((keyword) => (allowed.includes(keyword) ? [] : `${path} has ${keyword}`)),
      ...(rest.enum ?? []).flatMap((value) => (typeof value === 'string' ? [] : `${path} lists ${value}`)),
      ...(rest.required ?? []).flatMap((name) => (rest.properties?.[name] ? [] : `${path} lacks ${name}`)),
      ...Object.entries({
        ...rest.properties,
        ...rest.anyOf,
        ...(rest.items && { items: rest.items }),
      }).flatMap(([name, inner]) => faultsOf(inner, `${path}.${name}`)),
    ]
  }
  const tools = await (await connect(t, root)).tools()
  t.strictSame(
    tools.flatMap(({ name, inputSchema }) => faultsOf(inputSchema, name)),
    [],
  )
  const fieldsOf = (tool) => tools.find(({ name }) => name === tool).inputSchema.properties
  t.strictSame(fieldsOf('service').state.enum, ['started', 'stopped', 'restarted'])
  const { tree: _, ...inputs } = fieldsOf('runbook_odd').inputs.properties
  t.strictSame(inputs, {
    stage: { type: 'string', enum: ['dev', 'prod'], description: 'By default "dev"' },
    size: {
      anyOf: [
        { type: 'number', description: 'One of 1, 2' },
        { type: 'string', enum: ['auto'] },
      ],
    },
    share: { type: 'number', maximum: 1, description: 'Above 0' },
    host: { type: 'string', description: 'Among the hosts of "web"' },
    labels: { type: 'object', required: [] },
    list: { type: 'array', items: { type: 'string' } },
    mail: { type: 'string', description: 'In the format "email"' },
  })
  rmSync(fleet.path('runbooks/odd.yml'))
})

await t.test('a page of another site is refused, whatever its token', async (t) => {
  const named = (await fleet.start('api', { api: { public_url: 'https://exed.example.com/base' } })).as(root)
  const statusOf = async (server, headers) => {
    const accept = 'application/json, text/event-stream'
    const response = await server.open('POST', '/mcp', {
      body: { jsonrpc: '2.0', id: 1, method: 'ping' },
      headers: { accept, ...headers },
    })
    return response.resume().statusCode
  }
  for (const [server, headers, status] of [
    [admin, { origin: admin.url }, 200],
    [named, { origin: 'https://exed.example.com' }, 200],
    [named, { origin: 'http://exed.example.com' }, 403],
    [admin, { origin: 'https://example.com' }, 403],
    [admin, { origin: 'null' }, 403],
    [admin, { origin: 'http://127.0.0.1:1' }, 403],
    [admin, { origin: 'http://example.com', host: 'example.com' }, 403],
  ])
    t.equal(await statusOf(server, headers), status, headers.origin)
  await named.child.stop()
})

for (const [era, options] of Object.entries({ older: {}, newer: { versionNegotiation: { mode: 'auto' } } })) {
  await t.test(
    `an agent runs a runbook, waits for its approval, and reads the log, by the ${era} protocol`,
    async (t) => {
      const { call } = await connect(
        t,
        await corp.sign({ sub: 'ann', email: 'ann@example.com', azp: 'agent' }),
        admin,
        options,
      )
      const { job, text } = await call('runbook_greet', { inputs: { name: '$(world)' } })
      t.match([job.phase, text, begun()], ['awaiting_approval', 'A person has to approve it', { length: 0 }])
      const waiting = call('get_job', { jid: job.jid, wait: 55 })
      await admin.post(`/jobs/${job.jid}/approve`)
      t.hasStrict((await waiting).job, { phase: 'done', actor: 'ann@example.com', steps: ['say: done'] })
      t.match((await call('get_job_log', { jid: job.jid })).text, /STEP \[say\][^]*hello \$\(world\)/)
      t.hasStrict((await admin.get('/audit', { jid: job.jid, action: 'runbook' })).body, [
        { actor: 'ann@example.com', ip: '127.0.0.1' },
      ])
      t.strictSame(begun(), ['say'])
    },
  )
}

await t.test('500 hosts fit, and long work returns its job', async (t) => {
  const { call } = await connect(t, root)
  const alike = await call('deploy', scripted({ steps: 3 }, { targets: ['web'], wait: 55 }))
  t.ok(alike.text.length < 1000 && alike.text.includes('web[1-500]'), 'alike, they fold')
  const unlike = await call(
    'deploy',
    scripted({ steps: 3, says: 200, fail: ['web7'] }, { targets: ['web'], wait: 55 }),
  )
  t.hasStrict(unlike, { isError: true, job: { hosts: { all: 500, ok: 499, failed: 1 } } })
  t.ok(unlike.text.length < 25_000)
  t.match(unlike.text, /lines are left out here[^]*FAILURES\n +web7/)
  t.notMatch((await call('get_job_log', { jid: unlike.job.jid, only: 'failed' })).text, 'left out')

  const hits = (await call('list_jobs', { text: 'WEB77 at 2' })).text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  t.match(hits, [{ jid: unlike.job.jid }, { host: 'web77', step: '2', line: /^web77 at 2 / }])

  const { job } = await call('deploy', scripted({ until: fleet.path('never') }, { wait: 0 }))
  t.match((await call('list_jobs', {})).text, job.jid)
  const agent = await connect(t, await token('operator', { needs_approval: true }))
  t.match(await agent.call('cancel_job', { jid: job.jid }), { isError: true, text: 'only its own jobs' })
  t.match(await call('runbook_greet', { inputs: { name: 'a' }, ref: 'other' }), {
    isError: true,
    text: 'unknown parameter "ref"',
  })
  await call('cancel_job', { jid: job.jid })
  t.equal((await admin.ended(job.jid)).phase, 'cancelled')
})

await t.test("a git server that says nothing keeps no other project's tools waiting", async (t) => {
  const fetches = []
  const silent = createServer((socket) => fetches.push(socket.on('error', () => {}).resume())).listen(
    0,
    '127.0.0.1',
  )
  await once(silent, 'listening')
  t.teardown(() => silent.close())
  fleet.write('near/inventory', 'web1\n')
  fleet.write('near/runbooks/a.b.yml', fleet.read('runbooks/greet.yml'))
  const api = await fleet.start('api', {
    'project.away': { repository: `http://127.0.0.1:${silent.address().port}/ops.git` },
    'project.near': { workdir: fleet.path('near') },
  })
  const { call, tools } = await connect(t, root, api)
  const names = (await tools()).map(({ name }) => name).filter((name) => name.startsWith('runbook_'))
  t.strictSame(names.map((name) => name.replace(/__[\da-f]{8}$/, '')).toSorted(), [
    'runbook_db-probe',
    'runbook_greet',
    'runbook_near__a-b',
  ])
  for (const name of names.filter((other) => !other.includes('probe')))
    t.match(await call(name, { inputs: {} }), { isError: true, text: 'inputs.name is required' })
  await t.rejects(call('runbook_near__greet', {}), /no tool/)
  await waitFor('the fetch', () => fetches.length > 0)
  t.notOk(fetches[0].closed, 'git is still waiting')
  for (const socket of fetches) socket.destroy()
})

await t.test('its calls leave nothing open', async (t) => {
  const tight = await fleet.start('api', { limits: { max_streams: 2 } })
  const { call } = await connect(t, root, tight)
  const { job } = await call('execute', { targets: ['web1'], cmd: 'echo said' })
  for (let round = 0; round < 5; round++) t.match((await call('get_job_log', { jid: job.jid })).text, 'said')
  await waitFor('its log', () => tight.log.filter(({ url }) => url?.includes('/log')).length === 6)
})

await t.test('it says where to sign in, and with no tokens it is for this machine alone', async (t) => {
  const { status, headers } = await admin.as(undefined).post('/mcp', {})
  t.match(
    [status, headers['www-authenticate']],
    [401, `resource_metadata="${admin.url}/.well-known/oauth-protected-resource/mcp"`],
  )
  t.hasStrict(await discoverOAuthProtectedResourceMetadata(`${admin.url}/mcp`), {
    resource: `${admin.url}/mcp`,
    authorization_servers: [corp.issuer],
  })

  t.equal(
    (await (await connect(t, undefined, tokenless)).call('execute', { targets: ['web1'], cmd: 'true' })).job
      .phase,
    'done',
  )
  for (const foreign of [
    { origin: 'https://example.com' },
    { host: 'example.com' },
    { 'x-forwarded-for': '192.0.2.1' },
  ])
    t.equal((await tokenless.post('/mcp', {}, foreign)).status, 403)
  t.equal((await tokenless.get('/.well-known/oauth-protected-resource')).status, 404)
  t.equal((await tokenless.post('/tokens', { name: 'a', role: 'admin' })).body.code, 'unsupported')
})
