// The OpenAPI description, as generators meet it.
import { symlinkSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { mustRun, runProgram } from '@exed/testkit'
import openapiTS, { astToString } from 'openapi-typescript'
import t from 'tap'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const exed = await fleet.start()
const { body: description } = await exed.get('/openapi.json')
const modules = fileURLToPath(new URL('../../../node_modules', import.meta.url))

const PROGRAM = `import createClient from 'openapi-fetch'
import type { components, paths } from './api.js'

const api = createClient<paths>({ baseUrl: process.argv[2] })
const body: components['schemas']['DeployRequest'] = { targets: ['web1'], role: 'scripted' }
const { data } = await api.POST('/deploy', { body, params: { query: { wait: 60 } } })
const params = { path: { jid: data!.jid } }
const { error } = await api.POST('/jobs/{jid}/cancel', { params })
const refusal: components['schemas']['Error'] = error!
const host = await api.GET('/hosts/{name}', { params: { path: { name: 'web1' } } })
const log = await api.GET('/jobs/{jid}/log', { params, parseAs: 'text' })
// @ts-expect-error: the types are worth having only if they refuse this.
const wrong: components['schemas']['Job']['phase'] = 'finished'
console.log(JSON.stringify([error?.code, refusal.message.length > 0, host.data?.history[0]?.status, log.data?.trim().split('\\n').at(-1)]))
`

await t.test('a client made by openapi-typescript compiles and works', async (t) => {
  symlinkSync(modules, fleet.path('node_modules'))
  fleet.write('package.json', '{"type": "module"}')
  fleet.write('api.ts', astToString(await openapiTS(structuredClone(description))))
  fleet.write('program.ts', PROGRAM)
  const options = [
    '--strict',
    '--skipLibCheck',
    '--types',
    'node',
    '--module',
    'nodenext',
    '--target',
    'es2022',
  ]
  t.hasStrict(await runProgram([`${modules}/.bin/tsc`, ...options, 'program.ts'], { cwd: fleet.dir }), {
    code: 0,
    stdout: '',
  })
  const printed = await mustRun([process.execPath, 'program.js', exed.url], { cwd: fleet.dir })
  t.strictSame(JSON.parse(printed), ['wrong_phase', true, 1, '1 ok; done'])
})

await t.test(
  'each operation has a name and its errors, and each pattern is one that any language reads',
  async (t) => {
    const operations = Object.values(description.paths).flatMap(Object.values)
    t.equal(new Set(operations.map(({ operationId }) => operationId).filter(Boolean)).size, operations.length)
    t.strictSame(
      operations.filter(({ operationId, responses }) => {
        const schema = responses[400]?.content['application/json'].schema
        // MCP also refuses in JSON-RPC's form.
        return !(operationId === 'callMcp' ? schema.anyOf[0] : schema)?.$ref
      }),
      [],
    )
    const plugins = [(await exed.get('/tasks')).body, (await exed.get('/release', { detail: 1 })).body]
    const patterns = JSON.stringify([description, plugins]).match(/"pattern":"(\\.|[^"\\])*"/g)
    t.ok(patterns.length > 20)
    t.strictSame(
      patterns.filter((pattern) => /\\p\{|\(\?[=!<]|\\0/.test(pattern)),
      [],
    )
  },
)

await t.test('follow is a stream of lines, and is labelled so for a caller who asks', async (t) => {
  const { content } = description.paths['/jobs/{jid}'].get.responses[200]
  t.strictSame(Object.keys(content), ['application/json', 'application/x-ndjson'])
  const [jid] = (await exed.get('/jobs')).body
  for (const [accept, type] of [
    ['*/*', 'application/json'],
    ['application/x-ndjson', 'application/x-ndjson'],
  ]) {
    const response = await fetch(`${exed.url}/jobs/${jid}?follow=1`, { headers: { accept } })
    t.strictSame(
      [response.headers.get('content-type'), (await response.text()).split('\n').length],
      [type, 3],
    )
  }
})

await t.test('no cursor is the fault of Redis', async (t) => {
  for (const cursor of ['0-0', '00-0', '0-1']) {
    const { status, body } = await exed.get('/audit', { cursor })
    t.strictSame([status, body], [200, []], cursor)
  }
})
