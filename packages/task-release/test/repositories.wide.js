// The kinds of git repository that there are.
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { Fleet, mustRun } from '@exed/testkit'
import t from 'tap'
import { createRepository } from '../../../test/support/web-app.js'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())
const exed = await fleet.start()
const release = (appname, giturl, revision, options, more) =>
  exed.run('/release', {
    targets: ['web1'],
    appname,
    revision,
    extra_opts: { giturl, path: appname, ...options },
    ...more,
  })
const live = (path) => fleet.read(`web1/${path.replace('/', '/current/')}`)
const addSubmodule = (parent, url, path) =>
  parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', url, path)

/** Returns its host and port. `admits` is given the Authorization header. */
async function serveOverHttp(t, repository, admits) {
  const server = createServer((request, response) => {
    if (!admits(request.headers.authorization))
      return response.writeHead(401, { 'www-authenticate': 'Basic' }).end()
    const file = `${repository}/.git${request.url.split('?')[0]}`
    return fleet.has(file) ? response.end(readFileSync(fleet.path(file))) : response.writeHead(404).end()
  }).listen(0, '127.0.0.1')
  t.teardown(() => server.close().closeAllConnections())
  await once(server, 'listening')
  return `127.0.0.1:${server.address().port}`
}

async function withLfs(name) {
  const repository = await createRepository(fleet, name)
  await repository.git('lfs', 'install', '--local')
  await repository.git('lfs', 'track', '*.bin')
  fleet.write(`${name}/assets/model.bin`, 'the real content')
  await repository.commit('v1')
  return repository
}

await t.test('Git LFS gives the content, or a refusal that says what the host lacks', async (t) => {
  const { url } = await withLfs('large')
  t.equal((await release('large', url, 'v1')).error, '')
  t.equal(live('large/assets/model.bin'), 'the real content')

  mkdirSync(fleet.path('lean'))
  for (const name of [
    'git',
    'sh',
    'cat',
    'mv',
    'rm',
    'mkdir',
    'find',
    'head',
    'sed',
    'uname',
    'readlink',
    'chmod',
    'ln',
  ])
    symlinkSync((await mustRun(['sh', '-c', `command -v ${name}`])).trim(), fleet.path(`lean/${name}`))
  const job = await release('lacking', url, 'v1', {}, { secret_vars: { PATH: fleet.path('lean') } })
  t.match(
    job.error,
    /files such as assets\/model.bin are in Git LFS, and this host lacks git-lfs; no host was switched/,
  )
})

await t.test('submodules come along: nested, by relative URL, and with LFS', async (t) => {
  const [outer, middle] = [await createRepository(fleet, 'outer'), await createRepository(fleet, 'middle')]
  await addSubmodule(middle, (await withLfs('inner')).url, 'deep')
  await middle.commit('m1')
  await addSubmodule(outer, '../middle', 'vendor/my lib')
  await outer.commit('v1')
  t.equal((await release('nested', outer.url, 'v1')).error, '')
  t.strictSame(
    [live('nested/vendor/my lib/version'), live('nested/vendor/my lib/deep/assets/model.bin')],
    ['m1', 'the real content'],
  )
  const gits = readdirSync(fleet.path('web1/nested/current'), { recursive: true }).filter((name) =>
    /(^|\/)\.git$/.test(name),
  )
  t.strictSame(gits, [], 'the release has no .git in it')

  await middle.commit('m2')
  await outer.git('-c', 'protocol.file.allow=always', 'submodule', 'update', '-q', '--remote')
  await outer.commit('v2')
  await release('nested', outer.url, 'v2')
  t.equal(live('nested/vendor/my lib/version'), 'm2', 'the next release has their next commit')
  await release('without', outer.url, 'v2', { submodules: false })
  t.strictSame(
    [live('without/version'), live('without/vendor/my lib/version')],
    ['v2', ''],
    'they can be left out',
  )
})

await t.test("a repository's submodules get neither its login nor the host's own files", async (t) => {
  const logins = []
  const serve = (name) =>
    serveOverHttp(t, 'served', (login) => {
      logins.push(`${name} ${login ?? 'nobody'}`)
      return login !== undefined
    })
  const [own, other] = [await serve('own'), await serve('other')]
  const served = await createRepository(fleet, 'served')
  await addSubmodule(served, fleet.path('middle'), 'lib')
  for (const [revision, url, error] of [
    ['local', fleet.path('middle'), /failed at unpack/],
    ['elsewhere', `http://${other}/`, /failed at unpack/],
  ]) {
    await served.git('config', '-f', '.gitmodules', 'submodule.lib.url', url)
    await served.commit(revision)
    await served.git('update-server-info')
    t.match((await release('served', `http://me:hunter2@${own}/`, revision)).error, error, revision)
  }
  t.strictSame(new Set(logins), new Set(['own nobody', `own Basic ${btoa('me:hunter2')}`, 'other nobody']))
})

await t.test('SHA-256 and SHA-1 repositories work, whichever the host prefers', async (t) => {
  for (const [format, preferred] of [
    ['sha256', 'sha1'],
    ['sha1', 'sha256'],
  ]) {
    const repository = await createRepository(fleet, format, `--object-format=${format}`)
    const commits = [
      await repository.commit('v1'),
      await repository.commit('v2'),
      await repository.commit('v3'),
    ]
    for (const [revision, version] of [
      [commits[0].slice(0, 9), 'v1'],
      [commits[1], 'v2'],
      ['v3', 'v3'],
    ]) {
      // The same directory each time, so the copy of the other kind is there already.
      const job = await release(
        'hashes',
        repository.url,
        revision,
        {},
        { secret_vars: { GIT_DEFAULT_HASH: preferred } },
      )
      t.strictSame([job.error, live('hashes/version')], ['', version], `${format} at ${version}`)
    }
  }
})

await t.test("an annotated tag's own id stands for its commit", async (t) => {
  const repository = await createRepository(fleet, 'tagged')
  const commits = [await repository.commit('v1'), await repository.commit('v2')]
  const tags = await Promise.all(['v1', 'v2'].map((name) => repository.git('rev-parse', name)))
  const ship = (revision, more) => release('tags', repository.url, revision, {}, more)
  const revisions = async () => (await ship('?')).return_data.web1.at(-1).result
  async function goesBack(revision) {
    const job = await ship(revision, { rollback: true })
    t.strictSame([job.error, live('tags/version')], ['', 'v1'], `back to ${revision}`)
    await ship('v2', { rollback: true })
  }

  const plan = await ship(tags[0], { check: true })
  t.equal(plan.return_data.web1.find(({ name }) => name === 'resolve').result.commit, commits[0])
  for (const tag of tags) await ship(tag)
  t.equal(live('tags/REVISION'), `${commits[1]}\n`)
  t.strictSame((await revisions()).kept, commits.toReversed())
  await goesBack(tags[0])

  const marks = readdirSync(fleet.path('web1/tags/.exed/releases')).map((id) => `releases/${id}`)
  for (const file of ['history', ...marks].map((name) => `web1/tags/.exed/${name}`))
    fleet.write(file, fleet.read(file).replaceAll(commits[0], tags[0]).replaceAll(commits[1], tags[1]))
  t.hasStrict(await revisions(), { current: commits[1] }, 'also in a record that has the tags')
  for (const revision of ['v1', commits[0], tags[0].slice(0, 10)]) await goesBack(revision)
})

await t.test("a user with no password gets it from the host's credential helper", async (t) => {
  const repository = await createRepository(fleet, 'private')
  await repository.commit('v1')
  await repository.git('update-server-info')
  const logins = [`Basic ${btoa('me:from the helper')}`, `Basic ${btoa('a-token:')}`]
  const at = await serveOverHttp(t, 'private', (login) => logins.includes(login))
  fleet.write('web1/.gitconfig', '[credential]\nhelper = store\n')
  fleet.write('web1/.git-credentials', `http://other:wrong@${at}\nhttp://me:from%20the%20helper@${at}\n`)
  for (const user of ['me', 'a-token'])
    t.equal((await release(user, `http://${user}@${at}/`, 'v1')).error, '', user)
})
