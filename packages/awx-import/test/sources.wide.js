// The scripts that an import writes for inventory sources, as Ansible runs them.
import { rmSync } from 'node:fs'
import { importInto } from '@exed/awx-import'
import { runProgram, Sandbox } from '@exed/testkit'
import t from 'tap'
import { Repository } from '../../../test/support/repository.js'
import { gitProject, inventory, key, source, template } from '../../../test/support/awx-export.js'

const box = new Sandbox()
t.teardown(() => box.close())
const hosts = await Repository.create(box, "host's", {
  'lists/all hosts': 'web1 up=True\nweb2 up=False\nweb3\ndb1\n',
})
const [site, other] = [gitProject('Site', '/site.git'), gitProject('Hosts', hosts.url)]
const [cloned, gold, smart] = [
  inventory('Cloned', []),
  inventory('Gold', [], {}, { kind: 'constructed' }),
  inventory('Smart', [], {}, { kind: 'smart' }),
]
const plain = inventory('Plain', ['a', 'b'], { app: { hosts: ['a'], variables: 'tier: gold' } })
const filter = {
  source_vars: 'API_TOKEN: a secret',
  host_filter: 'web\\d',
  enabled_var: 'up',
  enabled_value: 'true',
}
await importInto(box.path('out'), {
  projects: [site, other],
  inventory: [cloned, gold, smart, plain],
  inventory_sources: [
    source('$(list)', cloned, {
      source: 'scm',
      source_project: key(other),
      source_path: 'lists/all hosts',
      ...filter,
    }),
    source('auto', gold, {
      source: 'constructed',
      limit: 'gold',
      source_vars: 'plugin: constructed\ngroups:\n  gold: tier | default("") == "gold"',
    }),
  ],
  job_templates: [cloned, gold, smart].map((of) =>
    template(of.name, { playbook: 'a.yml', project: key(site), inventory: key(of) }),
  ),
})

async function hostsOf(project) {
  const sources = new RegExp(String.raw`project\.site-${project}\][^]*?local_inventory = (.*)`).exec(
    box.read('out/exed.conf'),
  )[1]
  const argv = [
    'ansible',
    'all',
    '--list-hosts',
    ...sources.split(', ').flatMap((path) => ['-i', box.path(`out/${path}`)]),
  ]
  const { code, stdout, stderr } = await runProgram(argv, {
    cwd: box.dir,
    env: { ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED: 'true' },
  })
  return code === 0 ? stdout.trim().split(/\s+/).slice(2).toSorted() : stderr.replace(/\s+/g, ' ')
}

await t.test('one from another repository is fetched, and filtered as in AWX', async (t) => {
  t.strictSame(await hostsOf('cloned'), ['web1', 'web3'])
})

await t.test('a constructed inventory fails until it is given its inputs', async (t) => {
  t.match(await hostsOf('gold'), /source\.inputs\.txt has yet to be filled in/)
  box.write('out/inventories/gold/source.inputs.txt', '# From Windows\r\ninventories/plain/hosts.yml\r\n')
  t.strictSame(await hostsOf('gold'), ['a'])
})

await t.test('one fails without a file that it needs, and does not go on with fewer hosts', async (t) => {
  t.equal(box.read('out/secrets/inventories/cloned/source-list.environment'), "API_TOKEN='a secret'\n")
  rmSync(box.path('out/secrets'), { recursive: true })
  t.match(await hostsOf('cloned'), /source-list\.environment cannot be read/)
})

await t.test('a smart one fails, and is not taken for empty', async (t) => {
  t.match(await hostsOf('smart'), /found-hosts\.sh has yet to be filled in/)
})
