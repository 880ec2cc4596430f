// A worker that dials out through a proxy and a bad network, with Ansible, and no way to git.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { Fleet, freePort, Relay, waitFor } from '@exed/testkit'
import t from 'tap'
import { selfSigned } from '../../../test/support/certificate.js'
import { portOf, startDialling } from '../../../test/support/dial-out.js'
import { LOCAL_HOSTS, play, Repository, said, saying } from '../../../test/support/repository.js'
import { stepsFor } from '../../../test/support/runbooks.js'
import { bareFleet, scripted, SHORT_LEASE } from '../../../test/support/scripted.js'

await t.test('with Ansible, over TLS and a proxy', async (t) => {
  const fleet = await Fleet.create({ local: true })
  t.teardown(() => fleet.close())
  await fleet.useRedis()
  const everywhere = (...tasks) => ({ hosts: 'all', gather_facts: false, tasks })
  const step = (name, playbook, more) => ({
    name,
    operate: 'playbook',
    request: { targets: ['web1'], playbook, ...more },
  })
  fleet.write('late', '')
  const origin = await Repository.create(fleet, 'origin', {
    ...LOCAL_HOSTS,
    'site.yml': saying('{{ version }} {{ lookup("env", "OWN") | length }}'),
    'facts.yml': play({ setup: { gather_subset: 'min' } }),
    'grow.yml': JSON.stringify([
      everywhere({ shell: `echo web3 > ${fleet.path('late')}` }, { meta: 'refresh_inventory' }),
      everywhere({ add_host: { name: 'made', ansible_connection: 'local' } }),
      everywhere({ debug: { msg: 'reached' } }),
    ]),
    'hand.yml': play({ set_stats: { data: { place: '{{ lookup("env", "OWN") }}' } } }),
    'take.yml': play({ copy: { content: '{{ place }}', dest: fleet.path('handed') } }),
    'runbooks/hand.yml': JSON.stringify({
      steps: [
        step('hand', 'hand.yml'),
        step('take', 'take.yml', { extra_vars: { place: { $stat: 'hand.place' } } }),
      ],
    }),
  })
  fleet.write(
    'origin/late.sh',
    `#!/bin/sh\necho "{\\"web\\": [$(sed 's/.*/"&"/' ${fleet.path('late')})]}"\n`,
    0o755,
  )
  await origin.commit()
  const section = { pool: 'dmz', inventory: 'inventory, late.sh' }
  fleet.conf.auth = { secret_key: 'a key that only the API has, and long' }
  fleet.conf['project.edge'] = { ...section, repository: origin.url }
  const admin = await fleet.token('admin', 'admin')
  const token = await fleet.token('dmz-1', 'worker', '--pools', 'dmz', '--projects', 'edge')
  const { cert, key } = await selfSigned(fleet, 'api')
  const api = (await fleet.start('api')).as(admin)
  const secure = await fleet.start('api', { api: { tls_cert: cert, tls_key: key } })

  let tunnels = 0
  const proxy = createServer().on('connect', (_request, near) => {
    tunnels++
    const far = connect(portOf(secure), '127.0.0.1', () => near.write('HTTP/1.1 200 OK\r\n\r\n'))
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  })
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening')
  const env = {
    https_proxy: `http://127.0.0.1:${proxy.address().port}`,
    no_proxy: '',
    NO_PROXY: '',
    npm_config_https_proxy: '',
    npm_config_no_proxy: '',
  }
  const own = { ...section, environment_file: fleet.write('own.env', 'OWN=only-the-worker-has-it\n') }
  const dial = (repository, more) =>
    startDialling(fleet, secure.url, token, {
      conf: { 'project.edge': { ...own, repository } },
      env: { ...env, ...more },
    })
  const run = (playbook, more) =>
    api.run('/playbook', { project: 'edge', targets: ['all'], playbook, ...more })

  const check = ['doctor', '--server', secure.url, '-c', fleet.configure()]
  t.match(
    (await fleet.exed(check, { env: { EXED_TOKEN: token } })).stdout,
    /^failure +api .*self.signed certificate/m,
  )

  const first = await dial(undefined, { NODE_EXTRA_CA_CERTS: cert })
  const body =
    '{"project": "edge", "targets": ["web1"], "playbook": "site.yml", "extra_vars": {"version": 1.10}}'
  t.equal(
    said(await api.run('/playbook', body)),
    '1.1 22',
    "the API's commit, with the worker's own credentials",
  )
  t.ok(tunnels > 0, 'by the proxy')

  await run('facts.yml', { targets: ['web1'] })
  t.equal((await api.get('/hosts/web1', { project: 'edge' })).body.facts.ansible_system, 'Linux')
  const grown = await run('grow.yml')
  t.strictSame(
    [grown.phase, said(grown, 'web3'), said(grown, 'made')],
    ['done', 'reached', 'reached'],
    'hosts may join',
  )
  t.equal((await api.run('/runbook', { project: 'edge', runbook: 'hand' })).error, '')
  t.equal(fleet.read('handed'), 'only-the-worker-has-it', 'a masked stat reaches the next step')
  t.equal(await first.child.stop(), 0)

  await dial(`http://127.0.0.1:${await freePort()}/unreachable.git`, { NODE_EXTRA_CA_CERTS: cert })
  await origin.commit({ 'site.yml': saying('second') })
  await api.post('/projects/edge/sync')
  t.equal(said(await run('site.yml')), 'second', 'and so it does when its own way to git is closed')
})

await t.test('on a bad network', async (t) => {
  const { fleet } = await bareFleet(t)
  fleet.env = SHORT_LEASE
  const admin = await fleet.token('admin', 'admin')
  const token = await fleet.token('dmz-1', 'worker')
  const port = await freePort()
  const startFirst = () => fleet.start('api', { api: { listen_port: port } })
  let [first, api] = [await startFirst(), (await fleet.start('api')).as(admin)]
  const relays = [await Relay.start(port, 20), await Relay.start(portOf(api), 20)]
  t.teardown(() => relays.forEach((relay) => relay.close()))
  await startDialling(
    fleet,
    relays.map((relay) => `http://127.0.0.1:${relay.port}`),
    token,
  )

  /** A job that reports before and after the fault, and has to end whole, having run once. */
  async function through(label, fault) {
    const script = { steps: 3, more: 3, until: fleet.path(label), journal: fleet.path('journal'), label }
    const jid = await api.submit('/deploy', scripted(script))
    await waitFor('its first steps', async () => (await api.job(jid)).return_data.web1.length === 3)
    await fault(() => fleet.write(label, ''))
    const job = await api.ended(jid)
    t.strictSame(
      [job.phase, job.return_data.web1.map(({ name }) => name).join('')],
      ['done', '012345'],
      label,
    )
    t.equal(fleet.read('journal').split(label).length, 2, 'once')
  }

  await through('cut', (goOn) => (relays.forEach((relay) => relay.cut()), goOn()))
  await through('half-open', (goOn) => (relays.forEach((relay) => relay.deafen()), goOn()))
  for (const relay of relays) relay.cutOnAnswer = /"spec"/
  await through('a claim whose answer is lost', (goOn) => goOn())
  await through('its API is killed', async (goOn) => {
    await first.child.stop('SIGKILL')
    goOn()
  })
  first = await startFirst()
  await through('the other falls silent', (goOn) => ((relays[1].silent = true), goOn()))

  const gate = fleet.gate('cut-off')
  const { command } = stepsFor(fleet)
  fleet.write('runbooks/hold.yml', JSON.stringify({ steps: [command('hold', gate.cmd)] }))
  const jid = await api.submit('/runbook', { runbook: 'hold' })
  await gate.reached()
  relays[0].silent = true
  const job = await api.ended(jid)
  t.equal(job.steps[0].phase, 'lost')
  t.equal(gate.isRunning(), false, 'cut off, it has stopped the work by the time that the hosts are free')
  relays[0].silent = false
  t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done', 'and it comes back')
})

await t.test('a worker whose first connection is dropped waits for its API', async (t) => {
  const { fleet } = await bareFleet(t)
  const token = await fleet.token('dmz', 'worker')
  const api = await fleet.start('api')
  const relay = await Relay.start(portOf(api))
  t.teardown(() => relay.close())
  const url = `http://127.0.0.1:${relay.port}`
  relay.dropsNext = true
  const check = await fleet.exed(['doctor', '--server', url, '-c', fleet.configure()], {
    env: { EXED_TOKEN: token },
  })
  t.match(check, { code: 1, stdout: /^failure +api .*is not usable/m }, 'and doctor says so')
  relay.dropsNext = true
  const worker = await startDialling(fleet, url, token)
  t.match(worker.child.stdout, /takes no jobs until it reaches the API.*is ready/s)
})
