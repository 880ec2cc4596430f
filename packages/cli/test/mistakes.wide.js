import { dirname } from 'node:path'
import { Fleet, freePort } from '@exed/testkit'
import t from 'tap'
import { RELEASES } from '../../../scripts/setup/ansible-releases.js'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())

await t.test('init writes a project that works, and overwrites nothing', async (t) => {
  const cwd = fleet.path('new project')
  t.match(await fleet.exed(['init', cwd]), {
    code: 0,
    stdout: /wrote +new project\/exed.conf[^]*EXED_TOKEN=exed_/,
  })
  t.match(await fleet.exed(['doctor'], { cwd }), { code: 0, stdout: /ok +inventory +3 hosts/ })
  fleet.write('new project/inventory', 'mine\n')
  t.notMatch((await fleet.exed(['init'], { cwd })).stdout, /wrote|exed_/)
  t.equal(fleet.read('new project/inventory'), 'mine\n')
})

await t.test("a newcomer's usual mistakes get a hint", async (t) => {
  const play = '- hosts: all\n'
  for (const file of ['site.yml', 'playbooks/web.yml']) fleet.write(`mixed/${file}`, play)
  const cwd = fleet.path('mixed')
  const doctor = async (keys) => {
    fleet.write(
      'mixed/exed.conf',
      `[auth]\ntokens_file = new.json\n[runner]\nredis_url = embedded\n[ansible]\n${keys}`,
    )
    return (await fleet.exed(['doctor'], { cwd })).stdout
  }
  t.match(await doctor(''), /and so not site.yml\n +remedy: set \[ansible\] playbooks = \./)
  t.notMatch(await doctor('playbooks = .'), 'site.yml')

  const create = (conf, options) =>
    fleet.exed(['token', 'create', 'a', '--role', 'admin', '-c', conf], options)
  t.match(await create('mixed/exed.conf'), { code: 0, stderr: 'if the server runs in another directory' })
  t.match(await create('exed.conf', { cwd }), { code: 0, stderr: /^$/ })
  t.match(await fleet.exed(['playbook', 'site.yml']), { code: 1, stderr: 'the hosts come first' })
})

await t.test('doctor says when Ansible is newer than any that was tested', async (t) => {
  const tested = Object.keys(RELEASES).at(-1)
  const next = `2.${Number(tested.slice(2)) + 1}`
  for (const [release, warns] of [
    [tested, false],
    [next, true],
  ]) {
    const script = `#!/bin/sh\nPATH=\${PATH#*:}; ansible-config "$@" | sed 's/\\[core [^]]*/[core ${release}.1/'\n`
    const bin = dirname(fleet.write('later/ansible-config', script, 0o755))
    const { stdout } = await fleet.exed(['doctor', '-c', fleet.configure()], {
      env: { PATH: `${bin}:${process.env.PATH}` },
    })
    t.equal(stdout.includes(`${release}.1 is newer than ${tested}`), warns, release)
  }
})

await t.test('doctor names each failure and its remedy', async (t) => {
  const conf = fleet.configure({
    runner: { redis_url: `redis://:hunter2@127.0.0.1:${await freePort()}`, job: 1 },
    ansible: { inventory: 'absent', sshkey: 'lost' },
  })
  const { code, stdout } = await fleet.exed(['doctor', '-c', conf])
  t.equal(code, 1)
  for (const expected of [
    /"job".*"jobs"/,
    /cannot read .*lost: it does not exist\n +remedy/,
    /absent does not exist.*\n +remedy/,
    /ECONNREFUSED.*\n +remedy: start Redis/,
  ]) {
    t.match(stdout, expected)
  }
  t.notMatch(stdout, 'hunter2')
})

await t.test(
  'a plugin that is broken, a duplicate or for another version is refused by file and cause',
  async (t) => {
    const executor = (fields) =>
      `import { defineExecutor } from '@exed/core'\nexport default defineExecutor({ create() {}, ${fields} })`
    const cases = [
      ['syntax.js', 'export default {', /syntax.js: Unexpected end/],
      ['empty.mjs', 'export default {}', /empty.mjs: its default export is not a plugin/],
      [
        'twin/index.js',
        executor("name: 'ansible'"),
        /twin\/index.js: the name "ansible" is taken by .*executor-ansible/,
      ],
      ['future.mjs', executor("name: 'future', sdk: 2"), /future.mjs: .*SDK version 2/],
    ]
    for (const [index, [file, source, stderr]] of cases.entries()) {
      fleet.write(`modules${index}/${file}`, source)
      t.match(await fleet.exed(['-c', fleet.configure({ runner: { modules: `modules${index}` } })]), {
        code: 1,
        stderr,
      })
    }
  },
)
