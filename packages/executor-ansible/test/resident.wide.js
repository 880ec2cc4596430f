import { isRunning, waitFor } from '@exed/testkit'
import t from 'tap'
import { stopAnywhere } from './suites/stop-anywhere.js'
import { setUp } from './variants.js'

const { fleet, exed } = await setUp(t)
const residents = (server) => server.log.flatMap(({ resident }) => resident ?? [])
const hosts = async () => (await exed.get('/targets')).body

await stopAnywhere(t, { fleet, exed }, [-20, 0, 30, 60, 120])

await t.test('runs go on side by side, and outlive a resident that is killed', async (t) => {
  const gate = fleet.gate('side')
  const running = exed.get('/execute', { target: 'web1', cmd: `${gate.cmd}; echo first` })
  await gate.reached()
  const [resident] = residents(exed)
  process.kill(resident, 'SIGKILL')

  t.equal((await exed.get('/execute', { target: 'web1', cmd: 'echo second' })).body.web1.stdout, 'second')
  t.equal(residents(exed).length, 2, 'it was replaced')
  gate.open()
  t.equal((await running).body.web1.stdout, 'first')
})

await t.test('an edited inventory is seen at once, and one that is broken says why', async (t) => {
  const original = fleet.read('inventory')
  t.teardown(() => fleet.write('inventory', original))
  fleet.write('inventory', `${original}db2\n`)
  t.ok((await hosts()).includes('db2'), 'the new host is listed')

  for (const [content, message] of [
    ['[web]\nweb1 oops\n', /inventory cannot be read: (?!.*YAML).*:2: Expected key=value/],
    ['\uFEFF[web]\nweb1 oops\n', /inventory cannot be read: .*Expected key=value/],
    ['web1\n\uFEFFweb2\n', /invisible character/],
  ]) {
    fleet.write('inventory', content)
    t.match(await exed.get('/ping', { target: 'all' }), {
      status: 503,
      body: { code: 'inventory_unavailable', message },
    })
  }
  t.equal((await exed.get('/readyz')).status, 503)
  fleet.write('inventory', '[web]\r\nweb1\r\n')
  t.strictSame(await hosts(), ['web1'])
})

await t.test(
  "an edited ansible.cfg is seen, and the operator's roles path and callbacks apply",
  async (t) => {
    fleet.write('elsewhere/far/tasks/main.yml', '- debug: {}')
    fleet.write(
      'callbacks/witness.py',
      `from ansible.plugins.callback import CallbackBase
class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "notification"
    def v2_playbook_on_stats(self, stats):
        open("${fleet.path('witnessed')}", "w").close()
`,
    )
    const before = residents(exed).at(-1)
    fleet.write(
      'ansible.cfg',
      fleet.read('ansible.cfg').replace('\n', '\nroles_path = elsewhere\ncallback_plugins = callbacks\n'),
    )
    t.equal((await exed.run('/deploy', { targets: ['web1'], role: 'far' })).phase, 'done')
    t.ok(fleet.has('witnessed'), "the operator's callback ran")
    await waitFor('the old resident to end', () => !isRunning(before))
  },
)

await t.test('a collection that is installed while EXEd runs is found', async (t) => {
  fleet.write('ansible.cfg', fleet.read('ansible.cfg').replace('\n', '\ncollections_path = galaxy\n'))
  const run = () => exed.run('/module', { targets: ['web1'], module: 'team.tools.hello' })
  t.equal((await run()).phase, 'failed')
  fleet.write('galaxy/ansible_collections/team/tools/plugins/modules/hello.py', '#!/bin/sh\necho {}\n')
  t.equal((await run()).error, '')
})

await t.test('an unknown host key is a result, not a prompt', async (t) => {
  fleet.write('host_vars/db1.yml', `ansible_ssh_extra_args: -o UserKnownHostsFile=/dev/null`)
  t.match((await exed.get('/ping', { target: 'db1' })).body.db1, {
    status: 4,
    msg: /Host key verification failed/,
  })
})

await t.test('if the resident cannot work, the plain commands do, in any locale', async (t) => {
  fleet.write(
    'site/sitecustomize.py',
    'import sys\nif "resident" in sys.orig_argv:\n    sys.modules["ansible.cli.adhoc"] = None\n',
  )
  const api = await fleet.start(
    'api',
    { runner: { redis_url: 'embedded', executor: 'ansible, ssh' } },
    { PYTHONPATH: fleet.path('site'), LC_ALL: 'xx_XX.ISO-8859-1' },
  )
  t.strictSame((await api.get('/execute', { target: 'web1', cmd: 'echo é' })).body.web1, {
    status: 5,
    rtc: 0,
    stdout: 'é',
    stderr: '',
  })
  t.strictSame((await api.get('/ping', { target: 'web1', executor: 'ssh' })).body, { web1: { status: 1 } })
  await t.resolves(api.logged(/plain commands.*ansible\.cli\.adhoc/))
})
