// The kinds of repository that there are, and what befalls them and their copies.
import { once } from 'node:events'
import { mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs'
import { createServer } from 'node:net'
import t from 'tap'
import { Fleet, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, Repository, said, saying, showing } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const create = (name, playbook, ...options) =>
  Repository.create(fleet, name, { ...LOCAL_HOSTS, 'site.yml': playbook }, ...options)
const moving = await create('moving', saying('main'))
const long = await create('long', saying('sha256'), '--object-format=sha256')

const inner = await Repository.create(fleet, 'inner', {})
await inner.useLfs()
await inner.commit({ 'deep.bin': 'from the submodule' })
const large = await create('large', showing('files/a b.bin', 'inner/deep.bin'))
await large.useLfs()
await large.git('submodule', 'add', '-q', inner.url, 'inner')
const whole = await large.commit({ 'files/a b.bin': 'the content' })
await mustRun(['git', 'clone', '-q', large.url, fleet.path('pointers')], {
  env: { GIT_LFS_SKIP_SMUDGE: '1' },
})

for (const [name, keys] of Object.entries({
  moving: { repository: moving.url, refs: '*' },
  long: { repository: long.url, refs: '*' },
  large: { repository: large.url, lfs_skip: 'docs/*' },
  pointers: { workdir: 'pointers' },
}))
  fleet.conf[`project.${name}`] = { ...keys, sync_interval: 0 }
const exed = await fleet.start('up', { runner: { data_dir: 'data' } })

const run = (project, ref) => exed.run('/playbook', { project, ref, targets: ['web1'], playbook: 'site.yml' })
const sync = (project) => exed.post(`/projects/${project}/sync`)
const homeOf = (project) =>
  fleet.path(
    `data/projects/${readdirSync(fleet.path('data/projects')).find((name) => name.startsWith(project))}`,
  )

await t.test('a ref that has become the default branch is not taken for the old one', async (t) => {
  await sync('moving')
  const next = await moving.onBranch('next', { 'site.yml': saying('next') })
  await moving.git('checkout', '-q', 'next')
  const commits = []
  for (const ref of ['next', 'next', 'main']) commits.push((await run('moving', ref)).commit)
  t.strictSame(commits, [next, next, moving.first])
  t.hasStrict((await sync('moving')).body, { ref: 'next', commit: next })
})

await t.test('a SHA-256 repository has its branches and commits', async (t) => {
  const second = await long.commit()
  t.hasStrict((await sync('long')).body, { ref: 'main', commit: second })
  const job = await run('long', long.first)
  t.strictSame([job.commit, said(job)], [long.first, 'sha256'])
})

await t.test('LFS files come with their content, or the commit is refused by name', async (t) => {
  await sync('large')
  const trees = () => readdirSync(`${homeOf('large')}/trees`)
  t.equal(said(await run('large')), 'the content, from the submodule')
  const before = trees()
  await run('large')
  t.strictSame(trees(), before, 'they do not count as changes to the tree')

  await large.commit({ 'docs/manual.bin': 'not needed', 'files/lost.bin': 'never pushed' })
  rmSync(`${large.url}/.git/lfs/objects`, { recursive: true })
  t.match(await sync('large'), {
    status: 503,
    body: { message: /files\/lost.bin is in Git LFS, and cannot be fetched/ },
  })
  t.equal((await exed.get('/projects')).body.find(({ name }) => name === 'large').commit, whole)
  await large.git('rm', '-q', 'files/lost.bin')
  const mended = await large.commit()
  t.hasStrict((await sync('large')).body, { commit: mended }, 'lfs_skip leaves one out')
})

await t.test('a workdir with a pointer in it runs no playbook', async (t) => {
  const refusal = { phase: 'failed', error: /^files\/a b.bin is in Git LFS.*git lfs pull/ }
  t.match(await run('pointers'), refusal)
  const conf = fleet.write('pointers.conf', '[runner]\nredis_url = embedded\n[ansible]\nworkdir = pointers\n')
  t.match(await fleet.exed(['doctor', '-c', conf]), {
    code: 1,
    stdout: /failure +git +files\/a b.bin is in Git LFS/,
  })
  rmSync(fleet.path('pointers/.git'), { recursive: true })
  for (const name of ['up', 'round']) symlinkSync('..', fleet.path(`pointers/files/${name}`))
  t.match(await run('pointers'), refusal, 'nor does a copy of one')
  for (const path of ['files/a b.bin', 'inner/deep.bin']) fleet.write(`pointers/${path}`, 'pulled')
  t.equal(said(await run('pointers')), 'pulled, pulled')
})

await t.test('what is deleted from data_dir is fetched anew', async (t) => {
  const home = homeOf('moving')
  rmSync(home, { recursive: true })
  t.equal(said(await run('moving')), 'next', 'by a job')
  await sync('moving')
  for (const tree of readdirSync(`${home}/trees`)) rmSync(`${home}/trees/${tree}/tree/site.yml`)
  rmSync(`${home}/mirror.git/objects`, { recursive: true })
  t.equal((await sync('moving')).status, 200)
  await moving.whileDown(async () => t.equal(said(await run('moving')), 'next', 'by a sync'))
})

await t.test('a state that cannot be written leaves no drafts', async (t) => {
  const home = homeOf('long')
  utimesSync(fleet.write(`${home}/state.json.of-a-crash`, ''), 0, 0)
  rmSync(`${home}/state.json`)
  mkdirSync(`${home}/state.json`)
  t.equal((await sync('long')).status, 503)
  t.strictSame(
    readdirSync(home).filter((name) => name.startsWith('state')),
    ['state.json'],
  )
})

await t.test('requirements that are huge, or no file, are refused by name', async (t) => {
  const file = `${moving.url}/requirements.yml`
  const refusal = async () => (await moving.commit(), (await sync('moving')).body.message)
  fleet.write(file, '- src: a/b\n'.repeat(700_000))
  t.match(await refusal(), 'requirements.yml is over 256 KiB')
  rmSync(file)
  symlinkSync('/dev/zero', file)
  t.match(await refusal(), 'requirements.yml is a device, not a file')

  await mustRun(['mkfifo', fleet.path('pointers/more.yml')])
  fleet.write('pointers/requirements.yml', '- include: more.yml\n')
  t.match((await sync('pointers')).body.message, 'more.yml is a named pipe, not a file')
})

await t.test('git does not outlive a server that is killed during a stalled fetch', async (t) => {
  const silent = createServer().listen(0, '127.0.0.1')
  t.teardown(() => void silent.close())
  await once(silent, 'listening')
  const connection = once(silent, 'connection')
  const repository = `git://127.0.0.1:${silent.address().port}/ops.git`
  const victim = await fleet.start('api', {
    runner: { redis_url: `unix://${fleet.path('no-redis')}` },
    'project.stalled': { repository },
  })
  const [socket] = await connection
  t.teardown(() => void socket.destroy())
  socket.on('error', () => {}).resume()
  await victim.child.stop('SIGKILL')
  await t.resolves(waitFor('git to hang up', () => socket.destroyed))
})
