// The ways in which a project comes by its files.
import { once } from 'node:events'
import { createServer } from 'node:net'
import t from 'tap'
import { Fleet, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, Repository, said, saying } from '../support/repository.js'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())
const files = (text, home = '') =>
  Object.fromEntries(
    Object.entries({ ...LOCAL_HOSTS, 'site.yml': saying(text) }).map(([path, content]) => [
      home + path,
      content,
    ]),
  )
const origin = await Repository.create(fleet, 'origin', {
  ...files('top'),
  ...files('below', 'ops/ansible/'),
})
await origin.git('branch', 'stable')
await origin.git('tag', 'v1')
const checkout = await Repository.create(fleet, 'checkout', files('committed'))

const sockets = new Set()
const silent = createServer((socket) => sockets.add(socket.on('error', () => {}))).listen(0, '127.0.0.1')
await once(silent, 'listening')
t.teardown(() => {
  silent.close()
  for (const socket of sockets) socket.destroy()
})

await mustRun(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', fleet.path('wrong-key')])
const overSsh = `web1:${origin.url}`
const projects = {
  often: { repository: origin.url, sync_interval: 0.2 },
  eager: { repository: origin.url, sync_interval: 3600, fetch_before_job: 0 },
  stable: { repository: origin.url, ref: 'stable' },
  tagged: { repository: `file://${origin.url}`, ref: 'v1' },
  fixed: { repository: origin.url, ref: origin.first.slice(0, 10) },
  below: { repository: origin.url, workdir: 'ops/ansible' },
  keyed: {
    repository: overSsh,
    repository_key: fleet.write('key', fleet.read(fleet.sshd.key).replaceAll('\n', '\r\n')),
  },
  refused: { repository: overSsh, repository_key: 'wrong-key' },
  mistyped: { repository: origin.url, ref: 'stabel' },
  hanging: { repository: `http://ci:t0ps3cret@127.0.0.1:${silent.address().port}/ops.git` },
  checkout: { workdir: checkout.url },
}
for (const [name, keys] of Object.entries(projects)) fleet.conf[`project.${name}`] = keys
fleet.env = { GIT_SSH_COMMAND: `ssh -F ${fleet.path('ssh_config')}` }
const exed = await fleet.start()

const site = (project) => ({ project, targets: ['web1'], playbook: 'site.yml' })
const run = (project) => exed.run('/playbook', site(project))
const view = async (project) => (await exed.get('/projects')).body.find(({ name }) => name === project)

await t.test('a branch is fetched at intervals; a tag and a commit stay', async (t) => {
  const next = await origin.commit({ 'site.yml': saying('next') })
  await waitFor('the fetch', async () => (await view('often')).commit === next)
  t.equal(said(await run('often')), 'next')
  for (const name of ['stable', 'tagged', 'fixed'])
    t.match(await exed.post(`/projects/${name}/sync`), { status: 200, body: { commit: origin.first } }, name)
  t.equal(said(await run('below')), 'below', 'workdir is a directory inside it')
})

await t.test('fetch_before_job fetches for a runbook that is read in order to start it', async (t) => {
  await exed.post('/projects/eager/sync')
  await origin.commit({ 'runbooks/new.yml': JSON.stringify({ steps: [{ name: 'ask', approve: 'Go on?' }] }) })
  t.strictSame((await exed.get('/runbooks', { project: 'eager' })).body, [], 'a listing does not')
  t.match(await exed.get('/runbooks/new', { project: 'eager' }), { status: 200, body: { name: 'new' } })
})

await t.test('a deploy key opens it, however the key was saved', async (t) => {
  t.strictSame((await exed.get('/targets', { project: 'keyed' })).body, ['web1', 'web2'])
  t.match(await exed.post('/playbook', site('refused')), {
    status: 503,
    body: { code: 'project_unavailable', message: /Permission denied/ },
  })
})

await t.test('the last commit stays in use when its branch is deleted', async (t) => {
  await origin.git('branch', '-D', 'stable')
  t.equal((await exed.post('/projects/stable/sync')).status, 503)
  t.match(await run('stable'), {
    phase: 'done',
    commit: origin.first,
    warnings: [/no branch or tag "stable"/],
  })
  t.match((await exed.post('/playbook', site('mistyped'))).body.message, /no branch or tag "stabel"/)
})

await t.test('a workdir that is a checkout reports its commit and its local changes', async (t) => {
  t.hasStrict(await run('checkout'), { commit: checkout.first, local_changes: false })
  fleet.write('checkout/site.yml', saying('edited'))
  const job = await run('checkout')
  t.strictSame([job.commit, job.local_changes, said(job)], [checkout.first, true, 'edited'])
  t.hasStrict(await view('checkout'), { ref: 'main', commit: checkout.first, local_changes: true })
  t.equal((await exed.run('/ping', { targets: ['web1'] })).commit, undefined, 'another directory has none')
})

await t.test('a repository that hangs holds up nothing else, and its password is nowhere', async (t) => {
  t.ok(sockets.size > 0, 'it has been asked all this time')
  t.equal((await exed.get('/readyz')).status, 200)
  t.notMatch(await mustRun(['sh', '-c', 'cat /proc/[0-9]*/cmdline 2>/dev/null; true']), /t0ps3cret/)
  for (const socket of sockets) socket.destroy()
  t.notMatch(await waitFor('its error', async () => (await view('hanging')).error), /t0ps3cret/)
  void exed.post('/projects/hanging/sync').catch(() => {})
  await waitFor('the next attempt', () => [...sockets].some((socket) => !socket.destroyed))
  t.equal(await exed.child.stop(), 0)
  t.notMatch(exed.child.stdout, /t0ps3cret/)
})
