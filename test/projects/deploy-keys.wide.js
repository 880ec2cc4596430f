// A server that, as GitHub does, lets each key open one repository.
import t from 'tap'
import { Fleet, mustRun, startSshd } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, Repository, said } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())

const guard = fleet.write(
  'guard',
  `case $SSH_ORIGINAL_COMMAND in
*"/$1'" | *"/$1/'") eval "$SSH_ORIGINAL_COMMAND" ;;
*) echo 'ERROR: Repository not found.' >&2; exit 1 ;;
esac`,
)
const sshd = await startSshd(fleet, 'sshd', { settings: 'ForceCommand none' })
const keys = []
for (const name of ['site', 'shared', 'Role']) {
  await mustRun(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', fleet.path(`${name} key`)])
  keys.push(`command="sh ${guard} ${name}" ${fleet.read(`${name} key.pub`)}`)
}
fleet.write(`${sshd.key}.pub`, keys.join(''))
fleet.env = { GIT_SSH_COMMAND: `ssh -F /dev/null -p ${sshd.port} -o UserKnownHostsFile=${sshd.knownHosts}` }
const scp = (name) => `127.0.0.1:${fleet.path(name)}`
const url = (name) => `ssh://127.0.0.1:${sshd.port}${fleet.path(name)}`

const msg = "{{ lookup('file', inventory_dir + '/shared/text') }}"
await Repository.create(fleet, 'Role', {
  'tasks/main.yml': JSON.stringify([{ debug: { msg } }]),
  'meta/main.yml': 'galaxy_info: {}\n',
})
await Repository.create(fleet, 'shared', { text: 'all three are here' })
const site = await Repository.create(fleet, 'site', {
  ...LOCAL_HOSTS,
  'requirements.yml': `- {name: private, scm: git, src: '${url('Role')}'}\n`,
})
await site.git('submodule', 'add', '-q', '../shared', 'shared')
await site.commit()

const project = { repository: scp('site'), repository_key: 'site key' }
const exed = await fleet.start('up', {
  'project.one': project,
  'project.each': { ...project, deploy_keys: `${url('shared')}.git shared key, git@${scp('role')} Role key` },
})

await t.test('a submodule and a role each get their own key, however their URLs are spelled', async (t) => {
  t.match(
    (await exed.post('/projects/one/sync')).body.message,
    /the submodule shared: .*Repository not found/,
  )
  const job = await exed.run('/deploy', { project: 'each', targets: ['web1'], role: 'private' })
  t.equal(said(job), 'all three are here')
})

await t.test('a key with no repository stops the start', async (t) => {
  const conf = fleet.configure({ 'project.bad': { deploy_keys: '/etc/exed/key' } })
  t.match((await fleet.exed(['up', '-c', conf])).stderr, 'deploy_keys: expected an ssh URL, a blank and')
})
