// Private repositories on a real git server, over https, and that server's hooks.
import t from 'tap'
import { Fleet, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { Gitea } from '../support/gitea.js'
import { LOCAL_HOSTS, Repository, said, showing } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const gitea = await Gitea.start(fleet, { tls: true })
process.env.GIT_SSL_CAINFO = gitea.certificate
const { admin } = gitea
const push = (repository, ...refs) =>
  repository.git('push', '-q', gitea.urlOf(repository.name, admin), ...refs)
async function publish(name, files) {
  await gitea.api('POST', '/user/repos', { name, private: true })
  const repository = await Repository.create(fleet, name, {})
  await repository.useLfs()
  await repository.commit(files)
  await push(repository, 'main')
  return repository
}

const roleFiles = (text) => ({
  'tasks/main.yml': JSON.stringify([{ debug: { msg: "{{ lookup('file', 'motd.bin') }}" } }]),
  'meta/main.yml': 'galaxy_info: {}\n',
  'files/motd.bin': text,
})
const role = await publish('motd', roleFiles('motd 1'))
await publish('shared', { 'shared.bin': 'from the submodule' })
const app = await publish('app', { version: 'one' })
const release = {
  targets: ['web1'],
  appname: 'app',
  revision: { $input: 'commit' },
  extra_opts: { giturl: app.url, path: fleet.path('released') },
}
const site = await publish('site', {
  ...LOCAL_HOSTS,
  'site.yml': showing('large.bin', 'shared/shared.bin'),
  'large.bin': 'from LFS',
  'requirements.yml': `- {name: motd, src: 'git+${gitea.urlOf('motd')}', version: main}\n`,
  'runbooks/ship.yml': JSON.stringify({
    inputs: { commit: { type: 'string' } },
    steps: [{ name: 'ship', operate: 'release', request: release }],
  }),
})
await site.git('submodule', 'add', '-q', '../shared', 'shared')
await site.commit()
await push(site, 'main')

const { sha1: token } = await gitea.api('POST', `/users/${admin.name}/tokens`, {
  name: 'exed',
  scopes: ['read:repository'],
})
const reader = await gitea.addUser('reader')
for (const name of ['site', 'shared', 'motd'])
  await gitea.api('PUT', `/repos/${admin.name}/${name}/collaborators/reader`, { permission: 'read' })
const helper = `!f() { grep -qx username=reader && echo password=${reader.password}; }; f`
fleet.env = { GIT_CONFIG_GLOBAL: fleet.write('gitconfig', `[credential]\nhelper = "${helper}"\n`) }

const hook = { secret: 'shared secret', project: 'login', runbook: 'ship', 'input.commit': '/after' }
const exed = await fleet.start('up', {
  'project.login': { repository: gitea.urlOf('site', admin) },
  'hook.json': { ...hook, 'when./ref': 'refs/tags/v1, refs/heads/main' },
  'hook.form': { ...hook, 'when./ref': 'refs/tags/v2' },
})
const run = (server, project) => server.run('/playbook', { project, targets: ['web1'], playbook: 'site.yml' })
const motd = async (server, project) =>
  said(await server.run('/deploy', { project, targets: ['web1'], role: 'motd' }))

await t.test(
  'the login opens the repository, its submodule, a role, and the LFS files of each',
  async (t) => {
    t.equal(said(await run(exed, 'login')), 'from LFS, from the submodule')
    t.equal(await motd(exed, 'login'), 'motd 1')
    await role.commit(roleFiles('motd 2'))
    await push(role, 'main')
    t.hasStrict(await fleet.exed(['projects', 'sync', 'login'], { env: { EXED_URL: exed.url } }), {
      code: 0,
      stderr: '',
    })
    t.equal(await motd(exed, 'login'), 'motd 2')

    const spellings = [admin.password, encodeURIComponent(admin.password)].flatMap((one) => ['-e', one])
    fleet.write('data1/log', exed.child.stdout)
    await t.rejects(
      mustRun(['grep', '-rlF', ...spellings, fleet.path('data1')]),
      /ended with 1/,
      'no file or log has it',
    )
  },
)

await t.test('a user with no password is asked of the credential helper, or is a token', async (t) => {
  for (const [project, name] of Object.entries({ helped: 'reader', token })) {
    // Each with a data directory of its own, since an installation is shared.
    const own = await fleet.start('up', {
      [`project.${project}`]: { repository: gitea.urlOf('site', { name }) },
    })
    t.equal(said(await run(own, project)), 'from LFS, from the submodule', project)
    t.equal(await motd(own, project), 'motd 2', project)
    await own.child.stop()
  }
})

await t.test(
  "Gitea's hooks release a tag's commit, as JSON and as a form, and its test starts nothing",
  async (t) => {
    const hooks = `/repos/${admin.name}/app/hooks`
    const ids = {}
    for (const name of ['json', 'form']) {
      const config = { url: `${exed.url}/hooks/${name}`, content_type: name, secret: hook.secret }
      ids[name] = (
        await gitea.api('POST', hooks, { type: 'gitea', active: true, events: ['push'], config })
      ).id
    }
    const runs = async () => (await exed.get('/jobs', { operate: 'runbook' })).body
    await gitea.api('POST', `${hooks}/${ids.json}/tests?ref=refs/heads/main`)
    const answered = await waitFor('the test', () => exed.log.find(({ url }) => url === '/hooks/json'))
    t.strictSame([answered.status, await runs()], [204, []])

    for (const [index, tag] of ['v1', 'v2'].entries()) {
      const commit = await app.commit({ version: tag })
      await app.git('tag', '-am', 'A message with + & % é', tag)
      await push(app, tag)
      const [jid] = await waitFor('its run', async () => (await runs()).length > index && runs())
      const job = await exed.ended(jid)
      t.strictSame([job.error, fleet.read('released/current/REVISION')], ['', `${commit}\n`], tag)
    }
    const back = await exed.run('/release', { ...release, project: 'login', revision: 'v1', rollback: true })
    t.strictSame([back.error, fleet.read('released/current/version')], ['', 'v1'])
  },
)
