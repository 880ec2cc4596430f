import { fileURLToPath } from 'node:url'
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { ON_A_TERMINAL } from './terminal.js'

const BIN = fileURLToPath(new URL('../../../bin', import.meta.url))
const fleet = await Fleet.create({ local: true, web: 3 })
t.teardown(() => fleet.close())
fleet.write('inventory', `odd$(touch\${IFS}expanded)\n${fleet.read('inventory')}`)
const token = await fleet.token('me', 'admin')
const server = (await fleet.start()).as(token)
const env = {
  EXED_URL: server.url,
  EXED_TOKEN: token,
  TERM: 'xterm',
  NO_COLOR: '1',
  PATH: `${BIN}:${process.env.PATH}`,
}
const exed = (args, more) => fleet.exed(args, { env: { ...env, ...more } })
const out = async (...args) => (await exed(args)).stdout

const gate = fleet.gate('slow')
const plays = [
  { name: 'Databases', hosts: 'db', gather_facts: false, tasks: [{ debug: { var: 'group_names' } }] },
  {
    name: 'Web servers',
    hosts: 'web',
    gather_facts: false,
    tasks: [
      {
        name: 'Restart',
        shell: `EXED_HOST={{ inventory_hostname }}; [ $EXED_HOST != web3 ] || { ${gate.cmd}; }`,
      },
      {
        name: 'Install',
        assert: {
          that: "item != 'vips' or inventory_hostname != 'web2'",
          fail_msg: 'no such package',
          quiet: true,
        },
        loop: ['curl', 'vips'],
      },
    ],
  },
]
fleet.write('playbooks/site.yml', JSON.stringify(plays))
fleet.write(
  'playbooks/my app.yml',
  play({ debug: { msg: 'only when verbose', verbosity: 2 }, tags: 'a' }, { fail: {} }),
)
fleet.role('nginx', [])
let short

await t.test('a run folds by result, says what it waits for, and ends with what to do', async (t) => {
  const child = fleet.spawn([...ON_A_TERMINAL, `${BIN}/exed`, 'playbook', 'web:db', 'site.yml'], { env })
  await waitFor('progress', () => /2 of 3 hosts, for \d+ s, waiting for web3: Restart/.test(child.stdout))
  gate.open()
  t.equal(await child.exited, 2)
  const screen = child.stdout
    .replaceAll('\r\n', '\n')
    .split('\n')
    .map((line) => line.split('\r\x1b[K').at(-1))
    .join('\n')
  t.match(screen, 'PLAY [Databases]\nTASK [debug]\n  db1  ok\n    group_names:\n      - db\n')
  t.match(screen, 'TASK [Restart]\n  web[1-3]  changed\n')
  t.match(screen, 'FAILURES\n  web2  failed  at Install (item=vips)\n    no such package\n')
  short = /: exed jobs retry (\w{8})\n$/.exec(screen)[1]
  t.strictSame(JSON.parse(await out('jobs', 'retry', short, '--json')).targets, ['web2'])
})

await t.test('the start of an id will do', async (t) => {
  t.match(
    await out('jobs', 'log', short.toUpperCase(), '--only', 'failed'),
    /^PLAY \[Web servers\]\nTASK \[Install\]\n {2}web2 {2}failed {2}\(item=vips\)/,
  )
  t.notMatch(await out('jobs', 'log', short, '--host', 'db'), 'Install')
  t.match((await exed(['jobs', 'log', short], { NO_COLOR: '', FORCE_COLOR: '1' })).stdout, '\x1b[31mfailed')
  t.match(
    (await exed(['jobs', 'show', short], { TZ: 'Asia/Kolkata' })).stdout,
    /^playbook site.yml, by me at [\d :-]+ \+05:30\n[^]*jobs retry/,
  )
  t.match(await exed(['jobs', 'show', '00000000-0']), { code: 1, stderr: /there is no job/ })
})

await t.test("Ansible's short flags", async (t) => {
  t.match(await exed(['playbook', 'web1', 'my app.yml', '-CD', '-vv', '-t', 'a']), {
    code: 0,
    stdout: /only when verbose[^]*\(dry run\)/,
  })
  t.hasStrict((await server.get('/jobs', { detail: 1 })).body[0].operate_args, {
    check: true,
    diff: true,
    verbosity: 2,
    tags: ['a'],
  })
})

await t.test('listings', async (t) => {
  const expected = {
    playbooks: /^my app.yml\nsite.yml\n$/,
    roles: /^nginx$/m,
    groups: /^web +3 +web\[1-3\]$/m,
    workers: /alive +default +\d of 8 .*:\d\d (UTC|[-+]\d\d:\d\d)$/m,
    audit: /me +playbook site.yml +.*accepted +\w{8}$/m,
    whoami: /^name +me\nrole +admin\n/,
  }
  for (const [command, form] of Object.entries(expected)) t.match(await out(command), form, command)
})

await t.test('completion knows commands, flags, hosts, playbooks and jobs', async (t) => {
  const LINES = {
    'exed pla': 'playbook\nplaybooks\n',
    'exed playbook -t a web,d': 'web,db\nweb,db1\n',
    'exed playbook --check all ': 'my app.yml\nsite.yml\n',
    'exed deploy web nginx --di': '--diff\n',
    [`exed jobs log ${short.slice(0, 6)}`]: `${short}\n`,
  }
  for (const [line, names] of Object.entries(LINES))
    t.equal(await out('completion', '--line', line), names, line)
})

for (const [shell, start] of Object.entries({ bash: ['--norc'], zsh: ['-f'] })) {
  await t.test(`Tab completes in ${shell}, and expands no name`, async (t) => {
    const child = fleet.spawn([...ON_A_TERMINAL, shell, ...start, '-i'], {
      env: { ...env, HOME: fleet.dir },
      cwd: fleet.dir,
    })
    const lines = [
      ...(shell === 'zsh' ? ['autoload compinit; compinit -u -D'] : []),
      `source <(exed completion ${shell})`,
      // Ctrl-A goes to the start of the line, so that it is printed and not run.
      `exed playbook od\t my\t\x01printf '<%s>' `,
      'exit',
    ]
    child.process.stdin.write(`${shell === 'zsh' ? 'bindkey -e\n' : ''}`)
    for (const [index, line] of lines.entries()) {
      child.process.stdin.write(`echo ready$((${index}))\n`)
      await waitFor('the shell', () => new RegExp(`ready${index}[^]*\\[\\?2004h`).test(child.stdout))
      child.process.stdin.write(`${line}\n`)
    }
    await child.exited
    t.match(child.stdout, '<playbook><odd$(touch${IFS}expanded)><my app.yml>')
    t.notOk(fleet.has('expanded'))
  })
}
