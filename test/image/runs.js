// The image at work. test/wide/image.wide.js starts this, as root and in a network of its own.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { parse } from 'yaml'
import { mustRun, Sandbox, Server, startSshd, waitFor } from '../../packages/testkit/dist/index.js'
import { NEWEST } from '../../scripts/setup/ansible-releases.js'
import { root } from '../../scripts/setup/shell.js'
import { play, Repository, said } from '../support/repository.js'
import { openImage } from './container.js'

t.setTimeout(900_000)
await mustRun(['busybox', 'ip', 'link', 'set', 'lo', 'up'])
const box = new Sandbox()
t.teardown(() => box.close())
const image = await openImage(box, process.argv[2], 'exed')

const sshd = await startSshd(box)
box.write('ssh/id_ed25519', readFileSync(sshd.key), 0o600)
box.write('ssh/known_hosts', readFileSync(sshd.knownHosts))
await mustRun(['chown', '-R', image.config.User, box.path('ssh')])
const repository = await Repository.create(box, 'site', {
  'inventories/staging/hosts': `[web]
web[1:4]
[web:vars]
ansible_host=127.0.0.1
ansible_port=${sshd.port}
ansible_user=root
ansible_python_interpreter=/usr/bin/python3
`,
  'site.yml': play(
    { command: 'id -un', register: 'login' },
    { debug: { msg: '{{ login.stdout }} by {{ ansible_version.full }}' } },
  ),
})
const url = `ssh://root@127.0.0.1:${sshd.port}${repository.url}`
const ssh = `${box.path('ssh')}:/var/lib/exed/.ssh:ro`
const SITE = { targets: ['web'], playbook: 'site.yml' }
const RESULT = new RegExp(`^root by ${NEWEST}\\.`)

async function healthy(container) {
  const hasSettled = async () => !container.child.alive || (await container.health()).code === 0
  await waitFor('the health check', hasSettled, 180)
  if (!container.child.alive) throw new Error(container.child.stderr + container.child.stdout)
  return container
}
const apiOf = ({ child }, token) => Object.assign(new Server(child), { url: 'http://127.0.0.1:16808', token })
const newToken = async (container) =>
  (await container.exec(['exed', 'token', 'create', 'admin', '--role', 'admin'])).stdout.trim()

await t.test(
  'it runs a mounted repository that has no config, and keeps all in its one volume',
  async (t) => {
    t.strictSame(Object.keys(image.config.Volumes), ['/var/lib/exed'])
    const service = { volumes: ['data:/var/lib/exed', `${repository.url}:/repo:ro`, ssh] }
    const first = await healthy(await image.run(service))
    const one = await first.exec(['sh', '-c', 'cat /proc/1/comm; grep ^Uid /proc/1/status'])
    t.match(one.stdout, /^tini\nUid:\t1000\t1000/, 'process 1 is an init, and not root')
    t.equal((await apiOf(first).get('/targets')).status, 401, 'nobody is let in before there is a token')

    const token = await newToken(first)
    await waitFor('the token', async () => (await apiOf(first, token).get('/whoami')).status === 200)
    const job = await apiOf(first, token).run('/playbook', SITE)
    t.match([said(job), job.commit, job.warnings], [RESULT, repository.first, { length: 0 }])
    t.match(await first.exec(['exed', 'run', 'web1', '--', 'echo here'], { EXED_TOKEN: token }), {
      code: 0,
      stdout: 'here\n',
    })
    const doctor = await first.exec(['exed', 'doctor'])
    t.match(doctor.stdout.match(/^(warning|failure).*/gm), {
      length: 1,
      0: 'tokens cross the network in clear',
    })
    t.match(doctor.stdout, /^ok +workers/m)

    await first.stop('SIGKILL')
    const second = await healthy(await image.run(service))
    t.equal(said(await apiOf(second, token).job(job.jid)), said(job), 'a new container has the job')
    t.equal(await second.stop(), 0, 'SIGTERM ends it cleanly')
  },
)

await t.test("it takes the repository's own config, made for another place", async (t) => {
  await mustRun(['cp', '-r', repository.url, box.path('configured')])
  await mustRun([`${root}bin/exed`, 'init', box.path('configured')])
  box.write(
    'configured/exed.conf',
    box.read('configured/exed.conf').replace('project.staging', 'project.own'),
  )
  const volumes = ['other:/var/lib/exed', `${box.path('configured')}:/repo:ro`, ssh]
  const container = await healthy(await image.run({ volumes }))
  const api = apiOf(container, await newToken(container))
  await waitFor('the token', async () => (await api.get('/whoami')).status === 200)
  t.match(said(await api.run('/playbook', { ...SITE, project: 'own' })), RESULT)
  await container.stop()
})

await t.test('with no repository it says what to do', async (t) => {
  const { child } = await image.run({})
  t.match(
    [await child.exited, child.stderr],
    [1, /mount your repository at \/repo, or set EXED_ANSIBLE_REPO/],
  )
})

await t.test('the compose file gives an API and two workers on one Redis', async (t) => {
  box.write('compose.yaml', readFileSync(`${root}compose.yaml`))
  const resolve = () => mustRun(['docker-compose', '--file', 'compose.yaml', 'config'], { cwd: box.dir })
  await t.rejects(resolve, /set it to/, 'it has no default for a secret')
  const secrets = `SECRET_KEY=${'1f'.repeat(32)}\nREDIS_PASSWORD=${'2e'.repeat(32)}`
  box.write('.env', `REPOSITORY=${url}\nINVENTORY=inventories/staging\n${secrets}\n`)
  box.write('config/exed.conf', '[ansible]\nfleet = named-in-the-config\n')
  const { redis, ...services } = parse(await resolve()).services
  const store = await healthy(await image.run(redis))
  const running = {}
  for (const [name, service] of Object.entries(services)) running[name] = await image.run(service)
  await healthy(running.api)
  const api = apiOf(running.api, await newToken(running.api))
  await waitFor('the workers', async () => (await api.get('/workers')).body.length === 2, 180)

  const job = await api.run('/playbook', { ...SITE, slices: 2, secret_vars: { key: 'sealed by the API' } })
  t.match(
    [job.phase, said(job, 'web1'), said(job, 'web2'), job.commit],
    ['done', RESULT, RESULT, repository.first],
  )

  t.match((await api.get('/projects')).body, [{ fleet: 'named-in-the-config' }])

  // The containers share one loopback here, where the workers' check would find this API.
  t.equal(await running.api.stop(), 0)
  t.match(await running.worker1.health(), { code: 0, stdout: 'the worker is alive' })
  t.equal(await store.stop(), 0)
  t.match(await running.worker2.health(), { code: 1, stderr: 'Redis cannot be asked' })
})
