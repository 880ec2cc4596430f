// What saves time must not show in a result.
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import { filesBelow } from '../../../../test/support/files.js'
import { throughRelay } from '../variants.js'

const MODULE = (source) =>
  `#!/usr/bin/python\nfrom ansible.module_utils.basic import AnsibleModule\n${source}\nAnsibleModule({}).exit_json(stdout=WORD)\n`

export async function shortcuts(t, { fleet, exed }) {
  const results = async (role, tasks, target = 'web1') => {
    fleet.role(role, tasks)
    const job = await exed.run('/deploy', { targets: [target], role })
    return { job, steps: job.return_data[target].filter(({ status }) => status) }
  }
  const kept = () => filesBelow(fleet.path('tmp')).filter((path) => /archives\/\w+\/about$/.test(path))

  await t.test('an archive is built once, and again after any edit to what is in it', async (t) => {
    const collection = 'playbooks/collections/ansible_collections/team/words/plugins/module_utils'
    const files = {
      module: (word) =>
        fleet.write(
          'playbooks/roles/edited/library/speak.py',
          MODULE(`from ansible.module_utils.mine import A
from ansible_collections.team.words.plugins.module_utils.theirs import B
WORD = "${word}" + A + B`),
        ),
      role: (word) => fleet.write('playbooks/roles/edited/module_utils/mine.py', `A = "${word}"\n`),
      collection: (word) => fleet.write(`${collection}/theirs.py`, `B = "${word}"\n`),
    }
    const speak = async () => (await results('edited', [{ speak: {} }])).steps[0].result.stdout
    // Files that have only just been written are not trusted.
    const shelved = async (path) => {
      await waitFor('the files to settle', () => Date.now() - statSync(path).ctimeMs > 2100)
      return speak()
    }
    const before = kept().length
    t.equal(
      await shelved(
        Object.values(files)
          .map((write) => write('a'))
          .at(-1),
      ),
      'aaa',
    )
    t.equal(kept().length, before + 1)
    for (const [name, expected] of Object.entries({ collection: 'aab', role: 'abb', module: 'bbb' })) {
      const path = files[name]('b')
      t.equal(await speak(), expected, `an edit to the ${name}`)
      if (name !== 'module') await shelved(path)
    }
  })

  await t.test('a module that the host has run before is not sent again', async (t) => {
    const relay = await throughRelay(t, fleet, 'far')
    const inventory = fleet.read('inventory')
    fleet.write('inventory', `far\n${inventory}`)
    t.teardown(() => fleet.write('inventory', inventory))
    const sent = async () => {
      const before = relay.bytes.sent
      t.match((await results('look', [{ stat: { path: '/' } }], 'far')).steps, [{ status: 1 }])
      return relay.bytes.sent - before
    }
    const [first, second] = [await sent(), await sent()]
    t.ok(first > 80_000 && second < 16_000, `${first} bytes, then ${second}`)
  })

  await t.test("a role's filter replaces Ansible's own, from the step that includes it", async (t) => {
    fleet.write(
      'playbooks/roles/shouts/filter_plugins/core.py',
      'class FilterModule:\n    def filters(self):\n        return {"b64encode": lambda text: "mine"}\n',
    )
    const show = { debug: { msg: '{{ "a" | b64encode }}' } }
    fleet.role('shouts', [show])
    const { steps } = await results('late', [show, show, { include_role: { name: 'shouts' } }])
    t.strictSame(
      steps.flatMap(({ result }) => result.msg ?? []),
      ['YQ==', 'YQ==', 'mine'],
    )
  })

  await t.test('a temporary directory that cannot be made fails the step that needed it', async (t) => {
    const [temporary, copied] = [fleet.path('remote-tmp'), fleet.path('copied')]
    const copy = (content) => ({
      name: content,
      copy: { dest: copied, content },
      vars: { ansible_remote_tmp: temporary },
    })
    const { steps } = await results('no-room', [
      copy('first'),
      { shell: `while ! rmdir ${temporary}; do sleep 0.05; done; touch ${temporary}` },
      copy('second'),
    ])
    t.match(steps, [
      { status: 5 },
      { status: 5 },
      { status: 4, name: /second/, msg: /Failed to create temporary directory/ },
    ])
    t.equal(fleet.read(copied), 'first')
  })

  await t.test('no temporary directory is left when the job has ended', async (t) => {
    const temporary = fleet.path('swept-tmp')
    const dest = fleet.path('swept-{{ item }}')
    const tasks = [{ copy: { dest, content: 'x' }, loop: [1, 2, 3], vars: { ansible_remote_tmp: temporary } }]
    t.strictSame((await results('swept', tasks)).job.warnings, [])
    t.ok(existsSync(fleet.path('swept-3')))
    t.strictSame(readdirSync(temporary), [])
  })
}

export async function routes(t, { fleet }) {
  await t.test('routes are worked out in one process, each from its own variables', async (t) => {
    const asked = fleet.path('asked')
    const variable = `{{ lookup('pipe', 'echo $PPID >> ${asked}') }}-o SetEnv=FLEET_HOST=as-{{ inventory_hostname }}`
    const file = fleet.write('group_vars/web.json', JSON.stringify({ ansible_ssh_extra_args: variable }))
    t.teardown(() => rmSync(file))
    const exed = await fleet.start('up', { runner: { executor: 'ssh' } })
    const { body } = await exed.get('/execute', { target: 'web', cmd: 'echo $FLEET_HOST' })
    t.match(body, { web1: { stdout: 'as-web1' }, web2: { stdout: 'as-web2' } })
    t.equal(new Set(fleet.read(asked).trim().split('\n')).size, 1)
  })
}
