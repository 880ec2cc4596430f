// Hosts whose modules run on the controller. The router is FakeNOS.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect, createServer as createRelay } from 'node:net'
import { fileURLToPath } from 'node:url'
import { Fleet, freePort, waitFor } from '@exed/testkit'
import t from 'tap'
import { FAKENOS } from '../../../../scripts/setup/network.js'
import { play } from '../../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const port = await freePort()
const router = fleet.spawn([
  `${FAKENOS}/bin/python`,
  fileURLToPath(new URL('router.py', import.meta.url)),
  `${port}`,
  fleet.dir,
])
await waitFor('the router', () => router.stdout.includes('ready'))
/** Ansible's connections to the router that are open. */
const sessions = new Set()
const relay = createRelay((near) => {
  const far = connect(port, '127.0.0.1')
  sessions.add(near)
  for (const socket of [near, far]) socket.on('error', () => {})
  near.on('close', () => sessions.delete(near) && far.destroy()).on('end', () => near.destroy())
  near.pipe(far).pipe(near)
}).listen(0, '127.0.0.1')
await once(relay, 'listening')
t.teardown(() => relay.close())
const api = createServer((_, response) => response.writeHead(404).end()).listen(0, '127.0.0.1')
await once(api, 'listening')
t.teardown(() => api.close())

const cli = 'ansible_connection=ansible.netcommon.network_cli ansible_network_os=cisco.ios.ios'
const http = 'ansible_connection=ansible.netcommon.httpapi ansible_network_os=ansible.netcommon.restconf'
fleet.write(
  'group_vars/all.json',
  JSON.stringify({ ansible_python_interpreter: '{{ ansible_playbook_python }}' }),
)
fleet.write(
  'inventory',
  `[devices]
r1 ${cli} ansible_port=${relay.address().port}
off ${cli} ansible_port=${await freePort()}
rest ${http} ansible_httpapi_port=${api.address().port}
rest-off ${http} ansible_httpapi_port=${await freePort()}
old ansible_connection=local ansible_network_os=cisco.ios.ios
[devices:vars]
ansible_host=127.0.0.1
ansible_user=user
ansible_password=user
ansible_command_timeout=300
ansible_connect_timeout=300
`,
)
fleet.write(
  'ansible.cfg',
  `[defaults]\nhost_key_checking = false\n[persistent_connection]\ncontrol_path_dir = ${fleet.path('pc')}\n`,
)
const secret = fleet.write('credentials', 'of-another-project')
const tokens = [
  await fleet.token('admin', 'admin'),
  await fleet.token('netops', 'operator', '--hosts', 'devices'),
]
const server = await fleet.start('up', {}, { HOME: fleet.dir })
const [admin, operator] = tokens.map((token) => server.as(token))
const callModule = (module, args, targets = ['r1']) => operator.run('/module', { targets, module, args })
const last = (job, host = 'r1') => job.return_data[host].at(-1)
const KINDS = ['r1', 'rest', 'old']
const REFUSED = { status: 3, msg: /would run on the controller, since this host is a device/ }

await t.test("nothing of an operator's runs on the controller", async (t) => {
  const { body } = await operator.get('/execute', { target: KINDS, cmd: `cat ${secret}` })
  const service = await operator.get('/service', { target: 'r1', name: 'no-such-service', state: 'started' })
  const slurped = await callModule('slurp', { src: secret }, KINDS)
  const shelled = await callModule('ansible.builtin.shell', { cmd: `touch ${fleet.path('ran')}` }, KINDS)
  for (const host of KINDS)
    t.match([body[host], last(slurped, host), last(shelled, host)], [REFUSED, REFUSED, REFUSED], host)
  t.match(service.body.r1, REFUSED)
  t.notOk(fleet.has('ran'))
})

await t.test('ping asks the device', async (t) => {
  const { body } = await operator.get('/ping', { target: 'devices' })
  const statuses = Object.entries(body).map(([host, { status }]) => [host, status])
  t.strictSame(Object.fromEntries(statuses), { r1: 1, off: 4, rest: 1, 'rest-off': 4, old: 3 }, { body })
})

await t.test("its facts are its own, and the controller's are never kept for it", async (t) => {
  const { body } = await operator.get('/facter', { target: ['r1', 'rest'] })
  t.match(body.r1.facts, { ansible_net_system: 'ios', ansible_net_version: /^\d+\./ }, { body })
  t.match(body.rest, { status: 3, msg: /no module for the facts/ })
  const filtered = await operator.get('/facter', { target: 'r1', filter: '*_system' })
  t.strictSame(filtered.body.r1.facts, { ansible_net_system: 'ios' })
  fleet.write('playbooks/setup.yml', play({ setup: { gather_subset: ['min'] } }))
  const job = await admin.run('/playbook', { targets: ['r1'], playbook: 'setup.yml' })
  t.equal(last(job).result.ansible_facts.ansible_system, 'Linux', 'a playbook gets what Ansible gives')
  const kept = JSON.stringify((await admin.get('/hosts/r1')).body)
  t.match(kept, 'ansible_net_system')
  t.notMatch(kept, 'ansible_kernel')
})

await t.test('an operator may use its modules that only read', async (t) => {
  t.match(last(await callModule('cisco.ios.ios_command', { commands: ['show clock'] })).result.stdout, [
    /\d\d:\d\d/,
  ])
  t.match(last(await callModule('cli_command', { command: 'show clock' })).result.stdout, /\d\d:\d\d/)
  t.match(last(await callModule('ios_facts', {})), {
    result: { ansible_facts: { ansible_net_system: 'ios' } },
  })
  for (const [module, args] of [
    ['cisco.ios.ios_config', { lines: ['hostname r2'] }],
    ['cisco.ios.ios_command', { commands: ['show clock', 'reload'] }],
  ])
    t.equal((await operator.post('/module', { targets: ['r1'], module, args })).status, 403, module)
})

await t.test('a cancel closes the session, and does not claim that the device has stopped', async (t) => {
  const args = { commands: ['show tech-support'] }
  const jid = await operator.submit('/module', { targets: ['r1'], module: 'cisco.ios.ios_command', args })
  await waitFor('the command', () => fleet.has('hanging'))
  t.equal(sessions.size, 1, 'earlier runs have left none open')
  await operator.post(`/jobs/${jid}/cancel`)
  t.match(last(await operator.ended(jid)), { stopped: 'unconfirmed', msg: /its session was closed/ })
  await waitFor('the session to close', () => sessions.size === 0)
})
