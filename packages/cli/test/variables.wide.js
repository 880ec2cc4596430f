import { Fleet, mustRun, runProgram } from '@exed/testkit'
import fc from 'fast-check'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const server = await fleet.start()
const exed = (...args) => fleet.exed(args, { env: { EXED_URL: server.url } })
const dest = fleet.path('seen')
const show = { copy: { dest, content: '= {{ values | to_json }}' } }
fleet.write('playbooks/site.yml', JSON.stringify([{ hosts: 'web1', gather_facts: false, tasks: [show] }]))

await t.test('a file of variables gives the values that Ansible reads from it', async (t) => {
  const known =
    '2.0 1_000 0644 1.10 0x1F 0b11 1:30 1:30.5 1e3 1.0e+3 08 0o7 .5 1. +1 -0 y no ~ 7 12345678901234567890'
  const random = fc.sample(fc.stringMatching(/^[-+]?[0-9.][0-9_.:e]{0,4}[0-9]$/), { seed: 12, numRuns: 400 })
  const scalars = [...known.split(' '), '"2.0"', '!unsafe "{{ x }}"', ...random]
  fleet.write('vars.yml', `values:\n${scalars.map((scalar) => `  - ${scalar}\n`).join('')}`)
  await mustRun(['ansible-playbook', '-i', 'web1,', '-c', 'local', '-e', '@vars.yml', 'playbooks/site.yml'], {
    cwd: fleet.dir,
  })
  const expected = fleet.read(dest).split(', ')
  fleet.write(dest, '')

  const { code, stderr } = await exed('playbook', 'web1', './site.yml', '-e', '@vars.yml')
  t.equal(code, 0)
  t.strictSame(fleet.read(dest).split(', '), expected)
  t.match(stderr, /warning: extra_vars.values.3 is 1.10, which arrives as the number 1.1/)
})

await t.test('-e takes an object, and warns of what looks like a second variable', async (t) => {
  for (const [given, seen, stderr] of [
    ['{"values": [1, 2.0, "a=b"]}', '[1, 2.0, "a=b"]', /^$/],
    ['{values: yes}', 'true', /^$/],
    ['values=1 b=2', '"1 b=2"', /warning: b=2 is part of the value of values/],
  ]) {
    t.match(await exed('playbook', 'web1', 'site.yml', '-e', given), { code: 0, stderr }, given)
    t.equal(fleet.read(dest), `= ${seen}`, 'the value that the playbook got')
  }
})

await t.test('a vaulted file or value says what to do', async (t) => {
  const vault = (...args) =>
    runProgram(['ansible-vault', ...args, '--vault-password-file', fleet.write('password', 'x')])
  await vault('encrypt', fleet.write('whole.yml', 'a: 1'))
  fleet.write('part.yml', `a: 1\n${(await vault('encrypt_string', '--name', 'b', 'hush')).stdout}`)
  for (const [file, stderr] of [
    ['whole.yml', /it is encrypted with Ansible Vault.*group_vars.*--secret @-/],
    ['part.yml', /line 2: this value is encrypted with Ansible Vault/],
  ]) {
    t.match(await exed('playbook', 'web1', 'site.yml', '-e', `@${file}`), { code: 1, stderr }, file)
  }
})

await t.test('an odd pattern is warned of, with a job and without', async (t) => {
  for (const command of [['ping'], ['run', '--', 'true']])
    t.match(await exed(command[0], 'web1:wbe2', ...command.slice(1)), {
      code: 0,
      stderr: /warning: "wbe2" matches no host/,
    })
})
