import { readFileSync } from 'node:fs'
import { parseAnsibleYaml } from '@exed/client/yaml'
import { Fleet } from '@exed/testkit'
import { Ajv } from 'ajv'
import t from 'tap'
import { play } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
fleet.write('playbooks/migrate.yml', play({ debug: {} }))
const GOOD = `description: Release the café
x-web: &web {targets: [web]}
inputs:
  version: {type: string, pattern: '^v[0-9.]+$'}
  key: {type: string, secret: true, default: hunter22}
steps:
  - name: migrate
    operate: playbook
    request: {targets: [db1], playbook: migrate.yml, timeout: 2.0, tags: [{$input: version}], secret_vars: {a: {$input: key}, b: literal}}
  - name: sign-off
    approve: Release it?
  - parallel:
      - name: release
        operate: release
        request: {targets: [web], appname: shop, revision: {$stat: migrate.tag}, extra_opts: {giturl: {$input: version}}}
      - {name: ping, operate: ping, request: *web}
on_failure:
`
const step = (operate, fields, inputs = 'x: {type: string}') =>
  `inputs:\n  ${inputs}\nsteps:\n  - name: a\n    operate: ${operate}\n    request:\n      ${[...fields, ...(fields[0].startsWith('targets') ? [] : ['targets: [web]'])].join('\n      ')}\n`
const ping = (inputs) => step('ping', ['become: true'], inputs)
const PING = '{name: a, operate: ping, request: {targets: [web]}}'
const graph = (line, request = '{targets: [web]}') =>
  `steps:\n  - ${PING}\n  - name: b\n    operate: ping\n    request: ${request}\n    ${line}\n  - {name: c, wait: 1}\n`

const BROKEN = [
  ['steps:\n  - name: a\n   operate: ping\n', 3, ''],
  ['', 1, 'steps is required'],
  ['- hosts: all\n', 1, 'it must be an object'],
  [`steps: [${PING}]\non_faliure: []\n`, 2, 'unknown key "on_faliure"; did you mean "on_failure"'],
  [`steps:\n  - ${PING}\n  - ${PING}\n`, 3, 'another step has the name a'],
  [`steps:\n  - ${PING}\nsteps: []\n`, 3, 'unique'],
  ['steps: [{name: a, approve: Go}]', 1, 'none of its steps is an operation'],
  ['steps:\n  - just text\n', 2, 'must be a step'],
  ['steps:\n  - parallel:\n      - {name: a, approve: Go}\n', 3, 'only operations can run in parallel'],
  [`steps: [${PING}]\nalways:\n  - {name: b, approve: Go}\n`, 3, 'cannot wait for an approval'],
  [step('playbok', ['playbook: a']), 5, 'operate must be one of'],
  [
    'steps:\n  - {name: a, operate: runbook, request: {runbook: missing}}\n',
    2,
    'there is no runbook "missing"',
  ],
  [graph('after: {success: [a, ax]}'), 6, 'it follows "ax", but none of steps has that name'],
  [graph('after: {failure: [c]}'), 6, 'the steps go in a circle: b follows c follows b'],
  [graph('after: [a]'), 6, 'as in {success: [build]}'],
  [graph('join: any'), 6, '"join" needs "after"'],
  [graph('delay: 3'), 6, '"delay" needs "retries"'],
  [step('ping', ['credentials: [awz]']), 6, 'the config has no [credential.awz]'],
  [graph('vars: {a: b}'), 6, 'vars is for a playbook'],
  [graph('hand_down: [vars]'), 6, 'hand_down is for a step that is a runbook'],
  [`${step('playbook', ['playbook: migrate.yml'])}    vars: {a: {$input: x}}\n`, 9, 'takes no input or stat'],
  [
    `${step('playbook', ['playbook: migrate.yml'])}    vars: {ansible_become_pass: a}\n`,
    9,
    'put it in a credential',
  ],
  [`steps: [${PING}]\nextra_vars: {ansible_host: a}\n`, 2, 'extra_vars.ansible_host is reserved'],
  [ping('x: {variable: ansible_host}'), 2, 'ansible_host is reserved'],
  [ping('x: {variables: true}'), 2, 'needs "type: object"'],
  [ping('x: {type: integer, prefill: a}'), 2, 'the prefill of x must be'],
  [step('ping', ['timeout: {$input: x, else: 3}']), 7, '"else" is for an optional input'],
  [`steps: [${PING}]\nschedules:\n  a: {cron: '* * *'}\n`, 3, 'the schedule a: cron is not valid'],
  [`steps: [${PING}]\nschedules:\n  a: {rrule: FREQ=DAYLY}\n`, 3, 'FREQ cannot be "DAYLY"'],
  [`${ping()}schedules:\n  a: {cron: '@daily'}\n`, 10, 'inputs.x is required'],
  [
    `${ping('x: {secret: true}')}schedules:\n  a: {cron: '@daily', inputs: {x: a}}\n`,
    10,
    'must not stand in a file',
  ],
  [graph('stats_as_vars: true'), 6, 'stats_as_vars is for playbook'],
  [graph('after: {}', '{targets: [web], timeout: {$stat: a.n}}'), 5, 'no earlier operation has the name "a"'],
  [`steps: [${PING}]\nalways:\n  - {name: b, wait: 1, after: {}}\n`, 3, 'take no "after"'],
  [`steps:\n  - ${PING}\n  - {name: b, wait: soon}\n`, 3, 'wait must be seconds or a time such as 10m'],
  [
    step('ping', ['targets: [{$input: x}, "!db1"]'], 'x: {hosts: web, optional: true}'),
    7,
    'would have no target',
  ],
  [
    step('execute', ['cmd: {$input: x}'], 'x: {enum: [ls], optional: true}'),
    7,
    'cmd is required, and so cannot',
  ],
  [step('execute', ['cmd: {$input: x}'], 'x: {choices: {file: a}}'), 7, 'would run the value as a command'],
  [step('ping', ['project: {$input: x}'], 'x: {enum: [a]}'), 7, 'cannot stand for the whole of project'],
  [ping('x: {choices: {file: ../a}}'), 2, 'a path within the project'],
  [ping('x: {choices: {file: a, tags: b}}'), 2, 'one of tags, file and program'],
  [step('playbook', ['playbok: a.yml', 'playbook: a.yml']), 7, 'unknown parameter "playbok"'],
  [step('playbook', ['playbook: migrat.yml']), 6, 'the playbook "migrat.yml" was not found; did you mean'],
  [step('ping', ['ref: prod']), 7, 'ref is the same for all steps'],
  [step('ping', ['timeout: {$input: y}']), 7, 'there is no input "y"'],
  [step('ping', ['timeout: {$stat: a.y}']), 7, 'no earlier operation has the name "a"'],
  [step('ping', ['targets: [{$input: x}]']), 7, 'a target can come only from an input that has "hosts"'],
  [step('execute', ['cmd: {$input: x}']), 7, 'cmd would run the value as a command'],
  [step('execute', ['cmd: "echo {{ x }}"']), 7, 'write {$input: x} as a whole value'],
  [step('execute', ['cmd: "echo v-{$input: x}"']), 7, 'write {$input: x} as a whole value'],
  [step('execute', ['env: {A: {{ x }}}', 'cmd: ls']), 7, 'a text that starts with "{{" needs quotes'],
  [step('execute', ['command: uptime']), 7, 'unknown parameter "command"'],
  [ping('x: {type: str}'), 2, 'the type of x must be one of string'],
  [ping('x: {required: true}'), 2, 'leave out "required"'],
  [step('execute', ['env: {$input: x}', 'cmd: ls']), 7, 'cannot stand for the whole of env'],
  [step('execute', ['env: {A: {$inputs: x}}', 'cmd: ls']), 7, 'a reference is {$input: NAME}'],
  [
    step('module', ['args: {cmd: {$input: x}}', 'module: ansible.builtin.shell']),
    7,
    'args.cmd would run the value',
  ],
  [step('playbook', ['playbook: {$input: x}']), 7, 'only from an input that has "enum"'],
  [
    step('release', ['extra_opts: {build: {$input: x}}', 'appname: a', 'revision: v1']),
    7,
    'extra_opts.build would run the value',
  ],
  [
    step('release', ['extra_opts: {health: {$input: x}}', 'appname: a', 'revision: v1']),
    7,
    'extra_opts.health would run the value',
  ],
  [
    step('release', ['extra_opts: {gitur: a}', 'appname: a', 'revision: v1']),
    7,
    'unknown parameter "extra_opts.gitur"',
  ],
  [
    step('release', ['revision: {$input: x}', 'appname: a'], 'x: {secret: true}'),
    7,
    'cannot be a secret input',
  ],
  [ping('x: {type: string, patern: a}'), 2, '"patern" is no keyword; did you mean "pattern"'],
  [ping('x: {type: string, pattern: "("}'), 2, 'not a valid JSON Schema'],
  [ping('x: {type: string, default: 1.10}'), 2, 'the default of x must be a string'],
  [step('execute', ['cmd: “uptime”']), 7, 'cmd stands in curly quotes'],
  [step('ping', ['become\u200b: true']), 7, 'that line has a zero-width space (U+200B)'],
  [step('ping', ['become: true']).replace('    operate', '\u00a0\u00a0  operate'), 5, 'has a no-break space'],
  [`\`\`\`yaml\nsteps: [${PING}]\n\`\`\``, 1, 'of a Markdown block'],
  [ping('x: string'), 2, 'inputs.x must be an object'],
]
for (const [index, [text]] of BROKEN.entries()) fleet.write(`runbooks/broken${index}.yml`, text)
const SAVED = {
  'crlf.yml': GOOD.replaceAll('\n', '\r\n'),
  'bom.yaml': `\ufeff${GOOD}`,
  'utf16.YML': Buffer.from(`\ufeff${GOOD}`, 'utf16le'),
}
for (const [name, text] of Object.entries({
  ...SAVED,
  'good.yml': GOOD,
  'latin.yml': Buffer.from(GOOD, 'latin1'),
  'README.md': '',
  'a b.yml': GOOD,
}))
  fleet.write(`runbooks/${name}`, text)
const api = await fleet.start('api')
const listed = new Map((await api.get('/runbooks')).body.map((runbook) => [runbook.name, runbook]))

await t.test('a broken file is listed with its line and cause, and spoils no other', async (t) => {
  for (const [index, [, line, cause]] of BROKEN.entries()) {
    const { error = '' } = listed.get(`broken${index}`)
    t.ok(
      error.startsWith(`runbooks/broken${index}.yml, line ${line}: `) && error.includes(cause),
      error || `${index} is broken`,
    )
  }
  const good = (await api.get('/runbooks/good')).body
  t.hasStrict(good, {
    description: 'Release the café',
    inputs: { key: { default: '********' } },
    steps: [
      { request: { secret_vars: { a: { $input: 'key' }, b: '********' } } },
      { approve: 'Release it?' },
      { parallel: [{ name: 'release' }] },
    ],
  })
  for (const name of ['crlf', 'bom', 'utf16']) t.strictSame(listed.get(name), { ...good, name })
  t.match(listed.get('latin').error, 'line 1 is not valid UTF-8')
  t.match(listed.get('a b').error, 'a name is up to 64 letters')
  t.equal(listed.size, BROKEN.length + 6)
  t.equal((await api.get('/runbooks/..%2Fplaybooks%2Fmigrate')).body.code, 'no_such_runbook')
})

await t.test('it fails doctor, as a hook that does not fit its runbook does', async (t) => {
  const conf = fleet.configure({ 'hook.a': { secret: 's', runbook: 'good', 'input.Version': '/after' } })
  const { code, stdout } = await fleet.exed(['doctor', '-c', conf])
  t.equal(code, 1)
  t.match(stdout, /failure +runbooks +runbooks\/broken0.yml, line 3/)
  t.match(stdout, /good has no input "Version"[^]*good needs input.version/)
})

await t.test('the published schema takes good files, and not misspelt ones', async (t) => {
  const schema = (await api.get('/runbook.schema.json')).body
  const inRepository = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8')
  const accepts = new Ajv({ strict: false }).compile(schema)
  const judge = (text) => accepts(JSON.parse(JSON.stringify(parseAnsibleYaml(text))))
  const inDocs = [...inRepository('docs/runbooks.md').matchAll(/```yaml\n([^`]*steps:[^`]*)```/g)].map(
    ([, text]) => text,
  )
  for (const text of [
    GOOD.replace('on_failure:', ''),
    inRepository('examples/demo/runbooks/release-site.yml'),
    ...inDocs,
  ])
    t.ok(judge(text))
  for (const [right, wrong] of [
    ['playbook: m', 'playbok: m'],
    ['approve', 'aprove'],
    ['$stat', '$stats'],
    ['operate: ping', 'operate: pong'],
  ])
    t.notOk(judge(GOOD.replace('on_failure:', '').replace(right, wrong)), wrong)
})
