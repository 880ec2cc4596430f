// AWX's own clients, and machines that call back, against real playbooks.
import { once } from 'node:events'
import { appendFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { Fleet, runProgram, waitFor } from '@exed/testkit'
import t from 'tap'
import { AWX_CLIENTS, AWX_COLLECTIONS } from '../../../scripts/setup/awx-clients.js'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { awxOf, v2 } from './support.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const [PROXY, KEY] = ['127.0.0.9', 'the-key-of-the-template']
fleet.write(
  'inventory',
  `twin1 ansible_host=127.0.0.4\ntwin2 ansible_host=127.0.0.4\n[web]\nweb1 ansible_host=127.0.0.2\nweb2\n`,
)
fleet.write('host_vars/web2.yml', 'ansible_host: 127.0.0.3')
const playbook = (name, tasks) =>
  fleet.write(`playbooks/${name}.yml`, JSON.stringify([{ name, hosts: 'all', gather_facts: false, tasks }]))
playbook('greet', [
  {
    name: 'Greet',
    debug: { msg: '{{ item }} {{ who }} from {{ awx_job_launch_type }} {{ awx_job_id }}' },
    loop: ['hello'],
  },
  { name: 'Stop', fail: { msg: 'made to fail' }, when: "who == 'nobody'" },
  {
    name: 'Leave',
    set_stats: {
      data: { greeted: '{{ who }}', event: '{{ ansible_eda.event.i | default(none) }}' },
      aggregate: false,
    },
  },
])
playbook('wait', [{ wait_for: { path: fleet.path('never'), timeout: 600 } }])
const step = (name, targets) => ({ name, operate: 'playbook', request: { targets, playbook: `${name}.yml` } })
writeRunbook(fleet, 'greet', {
  title: 'Greet: web (EU)',
  awx_id: 7,
  awx: { organization: 'Ops', inventory: 'Prod' },
  inputs: {
    limit: { type: 'string', hosts: 'all', patterns: true, default: 'web' },
    who: { type: 'string', variable: 'who', default: 'world' },
    others: { type: 'object', variables: true, optional: true },
  },
  steps: [step('greet', [{ $input: 'limit' }])],
})
writeRunbook(fleet, 'wait', { steps: [step('wait', ['twin1'])] })
writeRunbook(fleet, 'rollout', {
  title: 'Roll out',
  awx: { organization: 'Ops' },
  steps: [{ name: 'greet', operate: 'runbook', request: { runbook: 'greet', inputs: { limit: 'web1' } } }],
})

const keyFile = fleet.write('key', `${KEY}\n`, 0o600)
Object.assign(fleet.conf, {
  api: { trusted_proxies: `${PROXY}, 2001:db8::/32` },
  awx: { enabled: true },
  runner: { executor: 'ansible' },
  'callback.greet': { runbook: 'greet', key_file: keyFile },
  'callback.wait': { runbook: 'wait', key_file: keyFile },
  'callback.unfilled': { runbook: 'rollout', key_file: fleet.write('empty', '', 0o600) },
})
const token = await fleet.token('ci', 'admin')
const server = (await fleet.start()).as(token)
const api = awxOf(server)

const environment = {
  CONTROLLER_HOST: server.url,
  HOME: fleet.dir,
  NO_PROXY: '127.0.0.1',
  no_proxy: '127.0.0.1',
}
const client = (argv, env) => runProgram(argv, { cwd: fleet.dir, env: { ...environment, ...env } })
const awx = (...args) => client([join(AWX_CLIENTS, 'awx'), ...args], { CONTROLLER_OAUTH_TOKEN: token })
const newest = async (path) => (await api.list(path, { order_by: '-id', page_size: 1 }))[0]
const hostsOf = async (job) =>
  (await api.list(`jobs/${job.id}/job_host_summaries`)).map(({ host_name }) => host_name)

await t.test('the awx command', async (t) => {
  const launch = (who) =>
    awx(
      'job_templates',
      'launch',
      'Greet: web (EU)',
      '--monitor',
      '--interval',
      '0',
      '--limit',
      'web2',
      '--extra_vars',
      `who: ${who}`,
    )
  const good = await launch('Ada')
  const job = await newest('jobs')
  t.match(good, {
    code: 0,
    stdout: new RegExp(
      `PLAY \\[greet\\][^]*"msg": "hello Ada from manual ${job.id}"[^]*PLAY RECAP[^]*"status": "successful"`,
    ),
  })
  t.equal(job.artifacts.greeted, 'Ada')
  const expected = [
    '',
    'PLAY [greet] '.padEnd(80, '*'),
    '',
    'TASK [Greet] '.padEnd(80, '*'),
    'ok: [web2] => (item=hello) => {',
    `    "msg": "hello Ada from manual ${job.id}"`,
    '}',
    '',
    'TASK [Stop] '.padEnd(80, '*'),
    'skipping: [web2]',
    '',
    'TASK [Leave] '.padEnd(80, '*'),
    'ok: [web2]',
    '',
    'PLAY RECAP '.padEnd(80, '*'),
    'web2                       : ok=2    changed=0    unreachable=0    failed=0    skipped=1    rescued=0    ignored=0',
  ]
  t.equal(
    (await awx('--conf.color', 'false', 'jobs', 'stdout', `${job.id}`)).stdout.trimEnd(),
    expected.join('\n'),
  )
  t.match(await launch('nobody'), {
    code: 1,
    stdout: 'fatal: [web2]: FAILED! => {"changed": false, "msg": "made to fail"}',
  })
  t.match(await awx('workflow_job_templates', 'launch', 'Roll out', '--monitor', '--interval', '0'), {
    code: 0,
    stdout: /Launching Roll out\.\.\.\n ↳ \d+ - Greet: web \(EU\) .*successful/,
  })
  t.match(await awx('job_templates', 'launch', 'wait', '--limit', 'twin2'), {
    code: 1,
    stdout: /more hosts than you meant/,
  })
})

await t.test("awxkit's library cancels, for which its command has no action", async (t) => {
  const job = await api.launch('job_templates/wait')
  const script = `
import os, sys
from awxkit import api, config
config.base_url = os.environ['CONTROLLER_HOST']
root = api.Api()
root.connection.login(token=os.environ['TOKEN'])
print(root.get().available_versions.v2.get().jobs.get(id=sys.argv[1]).results[0].cancel().id)`
  t.match(await client([join(AWX_CLIENTS, 'python'), '-c', script, `${job.id}`], { TOKEN: token }), {
    code: 0,
    stdout: `${job.id}`,
  })
  t.equal((await api.ended(job)).status, 'canceled')
})

await t.test('the collection awx.awx, with the token as a password', async (t) => {
  const tasks = [
    {
      'awx.awx.job_launch': {
        name: 'Greet: web (EU)',
        organization: 'Ops',
        limit: 'web1',
        extra_vars: { who: 'Bo' },
      },
      register: 'greet',
    },
    {
      'awx.awx.job_wait': { job_id: '{{ greet.id }}', interval: 0.3 },
      register: 'waited',
      failed_when: "waited.status != 'successful'",
    },
    { 'awx.awx.job_launch': { name: 'wait' }, register: 'waiting' },
    { 'awx.awx.job_cancel': { job_id: '{{ waiting.id }}', fail_if_not_running: true } },
    { 'awx.awx.workflow_launch': { name: 'Roll out', organization: 'Ops', interval: 0.3 } },
  ]
  const play = fleet.write(
    'caller/play.yml',
    JSON.stringify([{ hosts: 'localhost', gather_facts: false, tasks }]),
  )
  const env = {
    ANSIBLE_COLLECTIONS_PATH: AWX_COLLECTIONS,
    CONTROLLER_USERNAME: 'ci',
    CONTROLLER_PASSWORD: token,
  }
  // Debian's collection is for Debian's Ansible.
  t.match(await client(['/usr/bin/ansible-playbook', play], env), { code: 0, stdout: /ok=5 +changed=4/ })
  const [inWorkflow, cancelled, greeted] = await api.list('jobs', { order_by: '-id' })
  t.hasStrict(greeted, { limit: 'web1', artifacts: { greeted: 'Bo' } })
  t.equal((await api.ended(cancelled)).status, 'canceled')
  t.hasStrict(inWorkflow, { launch_type: 'workflow', status: 'successful' })
})

await t.test('ansible-rulebook', async (t) => {
  fleet.write('sources/once.py', 'async def main(queue, args):\n    await queue.put({"i": 42})\n')
  const action = {
    run_job_template: {
      name: 'Greet: web (EU)',
      organization: 'Ops',
      job_args: { extra_vars: { who: 'Cy' } },
    },
  }
  const rules = [
    {
      name: 'react',
      hosts: 'web2',
      sources: [{ once: {} }],
      rules: [{ name: 'greet', condition: 'event.i == 42', action }],
    },
  ]
  const argv = [
    '--rulebook',
    fleet.write('rules.yml', JSON.stringify(rules)),
    '--source-dir',
    'sources',
    '--controller-url',
    server.url,
  ]
  const env = { EDA_CONTROLLER_TOKEN: token, EDA_JOB_TEMPLATE_REFRESH_DELAY: '0.3' }
  t.match(await client([join(AWX_CLIENTS, 'ansible-rulebook'), ...argv], env), {
    code: 0,
    stderr: /^(?![^]*ERROR)/,
  })
  const job = await newest('jobs')
  t.hasStrict(job, { status: 'successful', limit: 'web2', artifacts: { greeted: 'Cy' } })
  t.equal(`${job.artifacts.event}`, '42')
})

async function callBack(localAddress, template, fields = {}, headers = {}) {
  const outgoing = request(server.url + v2(`job_templates/${template}/callback`), {
    method: 'POST',
    localAddress,
    agent: false,
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
  })
  const [response] = await once(
    outgoing.end(new URLSearchParams({ host_config_key: KEY, ...fields }).toString()),
    'response',
  )
  return { status: response.statusCode, url: response.headers.location, body: await text(response) }
}

await t.test('a callback runs on the machine that calls, and so does its relaunch', async (t) => {
  const job = await api.ended(await callBack('127.0.0.3', 7, { extra_vars: '{"who": "me"}' }))
  t.hasStrict(job, {
    status: 'successful',
    launch_type: 'callback',
    limit: 'web2',
    artifacts: { greeted: 'me' },
  })
  t.strictSame(await hostsOf(job), ['web2'])
  t.match(await api.stdout(job), `hello me from callback ${job.id}`)
  const again = (await server.post(job.related.relaunch)).body
  const third = (await server.post(again.related.relaunch)).body
  t.strictSame(await hostsOf(await api.ended(third)), ['web2'])

  appendFileSync(fleet.path('inventory'), 'fresh ansible_host=127.0.0.5\n')
  const behindProxy = await callBack(PROXY, 7, {}, { 'x-forwarded-for': '127.0.0.2, 127.0.0.5' })
  t.strictSame(await hostsOf(await api.ended(behindProxy)), ['fresh'])
  t.hasStrict((await server.get('/audit', { action: 'callback' })).body[0], {
    actor: 'callback:greet',
    ip: '127.0.0.5',
    outcome: 'accepted',
  })
})

await t.test('any other callback is refused', async (t) => {
  const { count } = await api.read(v2('jobs'))
  const cases = [
    [['127.0.0.8', 7], 400, 'No matching host could be found!'],
    [['127.0.0.4', 7], 400, 'Multiple hosts matched the request!'],
    [['127.0.0.2', 7, {}, { 'x-forwarded-for': '127.0.0.3' }], 400, 'trusted_proxies'],
    [['127.0.0.2', 'wait'], 400, 'web1'],
    [['127.0.0.2', 7, { host_config_key: 'wrong' }], 403, 'You do not have permission'],
    [['127.0.0.2', 'Roll%20out', { host_config_key: '' }], 403, 'You do not have permission'],
    [['127.0.0.2', 'Roll%20out'], 403, 'You do not have permission'],
  ]
  for (const [args, status, body] of cases)
    t.match(await callBack(...args), { status, body }, JSON.stringify(args))
  t.equal((await api.read(v2('jobs'))).count, count)
  t.equal(
    (await server.get('/audit', { action: 'callback' })).body.find(({ message }) =>
      /trusted_proxies/.test(message),
    ).ip,
    '127.0.0.2',
  )
  await waitFor(
    'the limit',
    async () => (await callBack('127.0.0.3', 7, { host_config_key: 'wrong' })).status === 429,
  )
  t.equal((await callBack('127.0.0.3', 7)).status, 429)
  t.notMatch(JSON.stringify((await server.get('/audit')).body) + server.child.stdout, KEY)
})

await t.test('one callback of a host is under way at a time', async (t) => {
  writeRunbook(fleet, 'wait', { steps: [step('wait', ['web'])] })
  const first = await callBack('127.0.0.2', 'wait')
  t.match(await callBack('127.0.0.2', 'wait'), { status: 400, body: 'Host callback job already pending.' })
  t.strictSame((await server.job((await api.read(first.url)).exed.jid)).targets, ['web1'])
  await server.post(`${first.url}cancel/`)
  t.equal((await api.ended(first)).status, 'canceled')
})
