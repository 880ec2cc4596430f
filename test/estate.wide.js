// examples/estate, as its README says to run it.
import { cpSync, readdirSync } from 'node:fs'
import t from 'tap'
import { EXED, Sandbox, Server } from '../packages/testkit/dist/index.js'
import { phases } from './support/runbooks.js'

const box = new Sandbox()
t.teardown(() => box.close())
cpSync(new URL('../examples/estate', import.meta.url), box.dir, { recursive: true })
const env = { EXED_API_LISTEN_PORT: '0', EXED_RUNNER_DATA_DIR: box.path('data') }
const exed = await new Server(box.spawn([EXED, 'up', '-c', 'exed.conf'], { cwd: box.dir, env })).ready()
const grow = (version) => exed.run('/runbook', { runbook: 'grow', inputs: { version, count: 2 } })
const versions = () =>
  readdirSync(box.path('machines')).map((name) => `${name} ${box.read(`machines/${name}/version`)}`)

await t.test('it makes hosts, tries a canary, waits, and does the rest', async (t) => {
  const job = await grow('v2')
  t.hasStrict(job, { phase: 'done', error: '', targets: ['localhost'], hosts: { web1: 5, web2: 5 } })
  const [canary, rest] = await Promise.all([2, 5].map((at) => exed.job(job.steps[at].jid)))
  t.strictSame([canary.targets, rest.targets, versions()], [['web1'], ['web2'], ['web1 v2', 'web2 v2']])
  t.ok(rest.startat >= canary.endat + 2)
})

await t.test('a canary that fails takes the new hosts with it, and leaves the others', async (t) => {
  const job = await grow('broken')
  t.strictSame(phases(job).slice(2), [
    'canary failed',
    'soak skipped',
    'record skipped',
    'rest skipped',
    'enrol skipped',
    'undo done',
  ])
  t.strictSame([job.phase, job.steps[2].tries.length, versions()], ['failed', 1, ['web1 v2', 'web2 v2']])
})
