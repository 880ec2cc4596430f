import { mkdirSync, rmSync } from 'node:fs'
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
rmSync(fleet.path('inventory'))
mkdirSync(fleet.path('inventory'))

const script = (name, listing) =>
  fleet.write(
    `inventory/${name}`,
    `#!/bin/sh\nif [ "$1" = --list ]; then ${listing}; else echo '{"zone": "b"}'; fi\n`,
    0o755,
  )
fleet.write('inventory/1-hosts', '[web]\nweb[01:03]\n[v6]\n2001:db8::1\n[site:children]\nweb\n[empty]\n')
fleet.write('inventory/2-hosts.yml', 'db:\n  hosts:\n    db[a:b]:\n      zone: a\n')
script('3-with-meta', `cat ${fleet.write('cloud.json', '{"cloud": ["vm1"], "_meta": {"hostvars": {}}}')}`)
script('4-without-meta', `echo '{"legacy": {"hosts": ["old1"]}}'`)
fleet.write(
  'inventory/5-groups.yml',
  'plugin: ansible.builtin.constructed\nkeyed_groups:\n  - { key: zone, prefix: zone }\n',
)
fleet.write('inventory/host_vars/web02.yml', 'ansible_connection: no_such_connection')

const [exed, plain] = await Promise.all([
  fleet.start('api'),
  fleet.start('api', { ansible: { resident: false } }),
])
const hosts = async (pattern, server = exed) => (await server.get('/targets', { pattern })).body

await t.test('a directory of INI, YAML, scripts and a plugin, by every form of pattern', async (t) => {
  for (const [pattern, expected] of [
    ['site', 'web01 web02 web03'],
    ['web[0]', 'web01'],
    ['web[1:]', 'web02 web03'],
    ['web[-1]', 'web03'],
    ['db,cloud', 'dba dbb vm1'],
    ['all:&zone_b', 'old1'],
    ['zone_*:!dba', 'dbb old1'],
    ['~web0[13]', 'web01 web03'],
    ['2001:db8::1', '2001:db8::1'],
    ['v6,db?', '2001:db8::1 dba dbb'],
  ]) {
    t.equal((await hosts(pattern)).join(' '), expected, pattern)
  }
  const { body } = await exed.get('/execute', { target: ['v6', 'vm1', 'web02'], cmd: 'echo $EXED_HOST' })
  t.match(body, {
    '2001:db8::1': { stdout: '2001:db8::1' },
    vm1: { stdout: 'vm1' },
    web02: { status: 3, msg: /no_such_connection/ },
  })
})

await t.test('/groups is the same by the resident and by the plain commands', async (t) => {
  const sorted = async (server) =>
    Object.fromEntries(
      Object.entries((await server.get('/groups')).body).map(([name, list]) => [name, list.toSorted()]),
    )
  const groups = await sorted(exed)
  t.strictSame([groups.site, groups.zone_a, groups.empty], [['web01', 'web02', 'web03'], ['dba', 'dbb'], []])
  t.strictSame(await sorted(plain), groups)
})

await t.test('a regular expression that would take for ever is refused', async (t) => {
  t.match(await hosts('~((.*)*)*((.*)*)*((.*)*)*#'), { code: 'bad_parameter', message: /takes more than/ })
})

await t.test('a refresh reaches every process', async (t) => {
  fleet.write('cloud.json', '{"cloud": ["vm1", "vm2"], "_meta": {"hostvars": {}}}')
  t.match(await exed.post('/inventory/refresh'), { status: 200, body: { hosts: 9 } })
  await waitFor('the other API', async () => (await hosts('all', plain)).includes('vm2'), 15)
})

await t.test('a source that fails is an error, not a smaller fleet', async (t) => {
  for (const [content, mode, message] of [
    ['#!/bin/sh\necho "the cloud is down" >&2; exit 1', 0o755, /the cloud is down/],
    ['#!/bin/sh\r\necho {}\r\n', 0o755, /Windows line ends/],
    ['#!/bin/sh\necho "{}"\n', 0o644, /not executable/],
  ]) {
    fleet.write('inventory/3-with-meta', content, mode)
    t.match(await exed.get('/targets'), { status: 503, body: { message } })
  }
})

await t.test('a byte-order mark or UTF-16 changes nothing, for patterns and for runs', async (t) => {
  const utf16 = (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'utf16le')
  const savings = [
    (text) => `\uFEFF${text}`,
    (text) => utf16(`\uFEFF${text}`),
    (text) => utf16(`\uFEFF${text}`).swap16(),
    utf16,
  ]
  rmSync(fleet.path('inventory'), { recursive: true })
  for (const [index, save] of savings.entries()) {
    fleet.write(`inventory/ini${index}`, save(`[saved]\nini${index} word=é\n`))
    fleet.write(`inventory/yaml${index}.yml`, save(`saved:\n  hosts:\n    yaml${index}: {word: é}\n`))
  }
  fleet.write('inventory/group_vars/saved.yml', '{beside: found, ansible_connection: local}')
  fleet.role('show', [
    { meta: 'refresh_inventory' },
    { debug: { msg: '{{ word }} {{ beside }} {{ inventory_file }}' } },
  ])
  const files = [0, 1, 2, 3].flatMap((index) => [`ini${index}`, `yaml${index}.yml`])
  for (const resident of [true, false]) {
    const conf = { runner: { executor: 'ansible', redis_url: 'embedded' }, ansible: { resident } }
    const job = await (await fleet.start('up', conf)).run('/deploy', { targets: ['saved'], role: 'show' })
    t.strictSame(
      files.map((file) => job.return_data[file.replace('.yml', '')]?.at(-1).result.msg),
      files.map((file) => `é found ${fleet.path(`inventory/${file}`)}`),
      resident ? 'by the resident' : 'by the plain commands',
    )
  }
})
