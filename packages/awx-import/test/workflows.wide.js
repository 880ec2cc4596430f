// An imported estate, run as it was written, and launched through /api/v2/.
import { once } from 'node:events'
import { chmodSync, readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { EXED, mustRun, runProgram, Sandbox, Server, waitFor } from '@exed/testkit'
import t from 'tap'
import { Repository } from '../../../test/support/repository.js'
import { estate } from './estate.js'

const box = new Sandbox()
t.teardown(() => box.close())
const heard = []
const receiver = createServer((request, response) => (heard.push(request.headers), response.end())).listen(
  0,
  '127.0.0.1',
)
t.teardown(() => receiver.close().closeAllConnections())
await once(receiver, 'listening')

const NAMES =
  `a b c d e f dir version zones db_password motd size mode tier cmdb_realm cmdb_verify awx_job_id awx_job_launch_type
tower_job_template_name awx_inventory_name awx_project_revision awx_user_name awx_workflow_job_name`.split(
    /\s/,
  )
const SEEN = {
  ...Object.fromEntries(NAMES.map((name) => [name, `{{ ${name} | default(none) }}`])),
  token: "{{ lookup('env', 'CMDB_TOKEN') }}",
  config: "{{ lookup('file', CMDB_CONFIG) if CMDB_CONFIG is defined else '' }}",
}
const tasks = [
  {
    copy: { dest: `${box.path('seen')}/{{ inventory_hostname }}`, content: '={{ seen | to_json }}' },
    vars: { seen: SEEN },
  },
  { set_stats: { data: { d: 'stat', e: 'stat' }, aggregate: false } },
  { fail: {}, when: "version | default('') == 'bad' and inventory_hostname == 'web1'" },
]
const repository = await Repository.create(box, 'site', {
  'plays/tell.yml': JSON.stringify([{ hosts: 'all', gather_facts: false, tasks }]),
  'plays/local.yml': JSON.stringify([
    { hosts: 'localhost', gather_facts: false, tasks: [{ set_stats: { data: { made: 1 } } }] },
  ]),
  'plays/group_vars/all.yml': 'tier: playbook\n',
  'lab.sh': `#!/bin/sh\n[ "$CMDB_TOKEN" = filled-token ] && echo "{\\"lab\\": [\\"$LAB_SITE\\"], \\"_meta\\": {\\"hostvars\\": {}}}"\n`,
})
chmodSync(box.path('site/lab.sh'), 0o755)
await repository.commit()
box.write('seen/.keep', '')
box.write(
  'export.json',
  JSON.stringify(estate(repository.url, `http://127.0.0.1:${receiver.address().port}/`)),
)
const printed = await mustRun([EXED, 'import', 'awx', 'export.json', '--out', 'out'], { cwd: box.dir })
const options = { cwd: box.path('out'), env: { EXED_API_LISTEN_PORT: '0' } }
const server = await new Server(box.spawn([EXED, 'up', '-c', 'exed.conf'], options)).ready()
const api = server.as(/EXED_TOKEN=(\S+)/.exec(printed)[1])
const judge = server.as(
  (await mustRun([EXED, 'token', 'create', 'other', '--role', 'admin'], options)).trim(),
)

function seen() {
  const hosts = readdirSync(box.path('seen')).filter((host) => box.read(`seen/${host}`))
  const all = Object.fromEntries(hosts.map((host) => [host, JSON.parse(box.read(`seen/${host}`).slice(1))]))
  for (const host of hosts) box.write(`seen/${host}`, '')
  return all
}
async function launch(template, body) {
  const { status, body: job } = await api.post(encodeURI(`/api/v2/${template}/launch/`), body)
  if (status !== 201) throw new Error(`${status}: ${JSON.stringify(job)}`)
  if (template.endsWith('Release'))
    await waitFor(
      'the approval',
      async () => (await judge.post(`/jobs/${job.exed.jid}/approve`)).status === 200,
    )
  return { id: job.id, ...(await api.ended(job.exed.jid)) }
}
const phases = ({ steps }) => steps.map(({ name, phase }) => `${name} ${phase}`).join(', ')

await t.test('what is not filled in fails its jobs and the doctor, by its name', async (t) => {
  t.match(
    (await launch('job_templates/Deploy Web', { extra_vars: { version: '1' } })).error,
    /secrets\/cmdb-live\/environment: it has yet to be filled in/,
  )
  const { code, stdout } = await runProgram([EXED, 'doctor'], options)
  const unfilled = box.read('out/REPORT.md').match(/(?<=^- `)secrets\/.*(?=`$)/gm)
  t.strictSame([code, unfilled.length, unfilled.filter((path) => !stdout.includes(path))], [1, 4, []])
  for (const path of unfilled)
    box.write(
      `out/${path}`,
      box.read(`out/${path}`).replace(/<fill in: (.*?)>/, (_, what) => `filled-${what.replaceAll(' ', '-')}`),
    )
  t.match(await runProgram([EXED, 'doctor'], options), { code: 0 })
})

await t.test("a template's playbook gets the values that AWX would give it", async (t) => {
  const commit = await repository.commit()
  const job = await launch('job_templates/Deploy Web', {
    extra_vars: { version: '{{ raw }}', c: 'launch', a: 'launch' },
  })
  const { web1, web2, ...others } = seen()
  t.strictSame([job.error, others], ['', {}])
  t.hasStrict(web1, {
    a: 'launch',
    b: 'survey',
    c: 'launch',
    dir: '/srv/{{ raw }}',
    db_password: 'filled-the-default-of-db_password',
    motd: 'Grüße\nline two',
    token: 'filled-token',
    config: 'url=https://cmdb.example.test\ndirect',
    cmdb_realm: 'live',
    awx_job_launch_type: 'manual',
    tower_job_template_name: 'Deploy Web',
    awx_inventory_name: 'Production',
    awx_project_revision: commit,
    awx_user_name: 'admin',
  })
  t.strictSame([web1.awx_job_id, web1.mode, web1.cmdb_verify].map(String), [String(job.id), '420', 'False'])
  t.notOk(web1.zones, "a multiselect's default is only the form's")
  t.equal(web2.tier, 'playbook', "a playbook's group_vars win over the inventory's")
})

await t.test('a workflow lays its values over stats, and those over a node', async (t) => {
  const job = await launch('workflow_job_templates/Release', { extra_vars: { version: '2', b: 'launch' } })
  t.equal(
    phases(job),
    'sync-project done, sync-inventory done, approve done, canary done, everyone done, verify done, rollback skipped',
  )
  const { web1, web2, north, db1 } = seen()
  const common = {
    a: 'template',
    b: 'launch',
    c: 'node',
    e: 'workflow',
    f: '{{ as written }}',
    dir: '/srv/2',
    awx_job_launch_type: 'workflow',
    awx_workflow_job_name: 'Release',
  }
  t.hasStrict(web1, { ...common, d: 'survey', db_password: 'filled-db_password' })
  t.hasStrict(web2, { ...common, d: 'stat', db_password: 'filled-the-default-of-db_password' })
  t.hasStrict(
    north,
    { a: 'verify', e: 'stat', f: 'verify', awx_workflow_job_name: 'Verify' },
    'an inner workflow takes stats, and no variables that it does not ask for',
  )
  t.equal(north.token, '', "a source's credential is not for playbooks")
  t.equal(db1.tower_job_template_name, 'Restart', 'a deleted template counts as failed')
  t.equal((await waitFor('the notice', () => heard[0]))['x-api-key'], 'header-secret')
})

await t.test("a failure takes its branch, and the workflow's limit wins over a node's", async (t) => {
  const job = await launch('workflow_job_templates/Release', { limit: 'web', extra_vars: { version: 'bad' } })
  t.match(phases(job), 'canary failed, everyone skipped, verify skipped, rollback failed')
  t.strictSame(
    Object.entries(seen()).map(([host, own]) => `${host} ${own.tower_job_template_name} ${own.d}`),
    ['web1 Rollback stat', 'web2 Rollback stat'],
  )
})

await t.test('a play for localhost runs, though the inventory is empty', async (t) => {
  t.hasStrict(await launch('job_templates/Provision'), { phase: 'done', stats: { playbook: { made: 1 } } })
})

await t.test('a schedule arrives paused, with its answers', async (t) => {
  const { body } = await api.get('/schedules')
  t.match(body, [{ name: 'site-production.deploy-web.nightly-build', paused: true, tz: 'Europe/Paris' }])
  await api.ended(await api.submit(`/schedules/${body[0].name}/run`))
  t.strictSame(
    Object.entries(seen()).map(([host, { version }]) => [host, version]),
    [['web1', 'nightly']],
  )
})
