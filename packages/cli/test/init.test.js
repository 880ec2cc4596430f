// "exed init" in repositories as teams lay them out.
import { Fleet, Server } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, Repository, said, saying } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const HOSTS = '[web]\nweb1\n'
const SITE = { 'site.yml': saying('{{ stage }}') }
let count = 0

async function init(files) {
  const repository = await Repository.create(fleet, `repository ${++count}`, files)
  const { code, stdout, stderr } = await fleet.exed(['init'], { cwd: repository.url })
  const conf = fleet.read(`${repository.name}/exed.conf`)
  const sections = [...conf.matchAll(/^\[(?:ansible|project\.(.*))\]\n((?:\w.*\n)*)/gm)]
  const projects = sections.map(([, name = 'default', keys]) => [
    name,
    Object.fromEntries([...keys.matchAll(/(\w+) = (.*)/g)].map((pair) => pair.slice(1))),
  ])
  return { repository, code, output: stdout + stderr, conf, projects: Object.fromEntries(projects) }
}

await t.test('init and up work with no edits, and leave git only the config', async (t) => {
  const { repository, output } = await init({
    ...SITE,
    'ansible.cfg': '[defaults]\ninventory = ./inventories/staging/\nroles_path = roles\n',
    'group_vars/all.yml': LOCAL_HOSTS['group_vars/all.yml'],
    'inventories/staging/hosts': HOSTS,
    'inventories/staging/group_vars/web.yml': 'stage: staging\n',
    'inventories/prod/hosts.yml': 'web:\n  hosts:\n    web1:\n  vars:\n    stage: prod\n',
    'roles/nginx/tasks/main.yml': '- debug: {msg: nginx}\n',
    '.gitignore': '*.retry',
  })
  t.match(output, /found +ansible.cfg\nfound +1 playbook: site.yml\nfound +1 role: nginx\n/)
  t.match(output, /project prod: inventories\/prod\n/)
  const bin = new URL('../../../bin/exed', import.meta.url).pathname
  const child = fleet.spawn([bin, 'up'], { cwd: repository.url, env: { EXED_API_LISTEN_PORT: '0' } })
  const exed = (await new Server(child).ready()).as(/EXED_TOKEN=(\S+)/.exec(output)[1])
  const stage = async (project) =>
    said(await exed.run('/playbook', { project, targets: ['all'], playbook: 'site.yml' }))
  t.strictSame([await stage(), await stage('prod')], ['staging', 'prod'])
  t.equal(said(await exed.run('/deploy', { targets: ['web'], role: 'nginx' })), 'nginx')
  t.equal(await repository.git('status', '--short'), 'M .gitignore\n?? exed.conf')
  t.match(fleet.read(`${repository.name}/.gitignore`), /^\*\.retry\n/)
  t.notMatch((await fleet.exed(['init'], { cwd: repository.url })).stdout, /wrote/)
})

await t.test('--print gives the config that it would write, and writes nothing', async (t) => {
  const files = { ...SITE, 'inventories/prod/hosts': HOSTS }
  const untouched = await Repository.create(fleet, 'only printed', files)
  t.equal((await fleet.exed(['init', '--print', untouched.url])).stdout, (await init(files)).conf)
  t.equal(await untouched.git('status', '--short', '--ignored'), '')
  t.match(await fleet.exed(['init', '--print', 'tmp']), {
    code: 1,
    stderr: 'has no playbook, role or inventory',
  })
})

const LAYOUTS = {
  'files named for their environments': [
    { ...SITE, production: HOSTS, staging: HOSTS, 'tox.ini': '[tox]\nenvlist = py3\n' },
    {
      default: { inventory: 'staging', fleet: 'staging' },
      production: { inventory: 'production' },
      staging: { inventory: 'staging' },
    },
  ],
  'no inventory that is safe to guess': [
    { ...SITE, 'inventories/eu.ini': HOSTS, 'inventories/us.ini': HOSTS },
    {
      default: { inventory: ',' },
      eu: { inventory: 'inventories/eu.ini' },
      us: { inventory: 'inventories/us.ini' },
    },
  ],
  'a directory for each environment': [
    { ...SITE, 'env/dev/hosts': HOSTS, 'env/prod/hosts': HOSTS },
    { default: { inventory: 'env/dev' }, dev: { inventory: 'env/dev' }, prod: { inventory: 'env/prod' } },
  ],
  'one file': [{ ...SITE, 'hosts.ini': HOSTS }, { default: { inventory: 'hosts.ini', playbooks: '.' } }],
  'one directory of several sources': [
    {
      'playbooks/site.yml': SITE['site.yml'],
      'inventory/static': HOSTS,
      'inventory/x.aws_ec2.yml': 'plugin: aws_ec2\n',
    },
    { default: { inventory: 'inventory', playbooks: 'playbooks' } },
  ],
  'a list in an ansible.cfg from Windows': [
    { ...SITE, 'ansible.cfg': '[defaults]\r\ninventory=a,b\r\n', a: HOSTS, b: HOSTS },
    { default: { inventory: 'a, b' } },
  ],
  "a directory of an application's repository": [
    {
      'src/main.c': '',
      'deploy/ansible.cfg': '',
      'deploy/site.yml': SITE['site.yml'],
      'deploy/hosts': HOSTS,
    },
    { default: { workdir: 'deploy', inventory: 'hosts' } },
  ],
  'nothing yet': [{ 'README.md': '' }, { default: { inventory: ',' } }],
}

for (const [name, [files, expected]] of Object.entries(LAYOUTS)) {
  await t.test(name, async (t) => {
    const { code, projects, repository } = await init(files)
    t.equal(code, 0)
    t.strictSame(Object.keys(projects), Object.keys(expected))
    t.hasStrict(projects, expected)
    t.equal(await repository.git('status', '--short'), '?? .gitignore\n?? exed.conf')
  })
}

await t.test('the default project never reaches production without a word', async (t) => {
  const naming = (inventory, ...stages) =>
    init({
      ...SITE,
      'ansible.cfg': `[defaults]\ninventory = ${inventory}\n`,
      ...Object.fromEntries(stages.map((stage) => [`hosts/${stage}`, HOSTS])),
    })
  const whole = await naming('hosts', 'production', 'staging')
  t.strictSame(whole.projects, {
    default: { playbooks: '.', inventory: 'hosts/staging', fleet: 'staging' },
    production: { playbooks: '.', inventory: 'hosts/production' },
    staging: { playbooks: '.', inventory: 'hosts/staging' },
  })
  t.match(whole.output, /note +ansible.cfg names production, staging as one inventory.* default is staging/)
  const listed = await naming('hosts/prod-eu, hosts/prod-us', 'prod-eu', 'prod-us')
  t.equal(listed.projects.default.inventory, ',')
  const chosen = await naming('hosts/production', 'production', 'staging')
  t.equal(chosen.projects.default.inventory, 'hosts/production')
  t.match(chosen.output, /note +a request that names no project will reach production/)
})

await t.test('a repository of Salt states gets a config for Salt', async (t) => {
  const { conf, output } = await init({ 'salt/top.sls': '' })
  t.match(conf, /^executor = salt$[^]*^\[salt\]$/m)
  t.match(output, /set the keys of \[salt\]/)
})
