// What an import writes and refuses. workflows.wide.js runs the files.
import { appendFileSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { importInto, readExport } from '@exed/awx-import'
import { parseAnsibleYaml } from '@exed/client/yaml'
import { EXED, mustRun, runProgram, Sandbox } from '@exed/testkit'
import fc from 'fast-check'
import t from 'tap'
import { stringify } from 'yaml'
import { gitProject, inventory, key, template } from '../../../test/support/awx-export.js'
import { estate } from './estate.js'

const box = new Sandbox()
t.teardown(() => box.close())
const ESTATE = estate('https://bot:url-secret@git.example.test/site.git')
const read = (text) => readExport(Buffer.from(text))
const run = (directory, awx) => importInto(box.path(directory), read(JSON.stringify(awx)))
const filesOf = (directory) =>
  readdirSync(box.path(directory), { recursive: true }).filter((path) =>
    statSync(box.path(`${directory}/${path}`)).isFile(),
  )
const site = gitProject('Site', '/site.git')
function small(templates, hosts = inventory('All', ['a'])) {
  const usual = { playbook: 'a.yml', project: key(site), inventory: key(hosts) }
  return {
    projects: [site],
    inventory: [hosts],
    job_templates: templates.map(([name, more]) => template(name, { ...usual, ...more })),
  }
}

await t.test('the command writes private files for secrets, and reports every object', async (t) => {
  const printed = await mustRun([
    EXED,
    'import',
    'awx',
    box.write('export.json', JSON.stringify(ESTATE)),
    '--out',
    box.path('out'),
  ])
  t.match(printed, /export EXED_TOKEN=exed_/)
  const holding = filesOf('out').filter((path) =>
    /(header|callback|url)-secret/.test(box.read(`out/${path}`)),
  )
  t.strictSame(
    holding.toSorted().map((path) => [path, statSync(box.path(`out/${path}`)).mode & 0o777]),
    ['callbacks/deploy-web.key', 'git/site.login', 'webhooks/change-log.headers'].map((path) => [
      `secrets/${path}`,
      0o600,
    ]),
  )
  const report = box.read('out/REPORT.md')
  for (const { name, username } of Object.values(ESTATE).flat())
    t.match(report, new RegExp(`^- \\*\\*(carried|changed|left)\\*\\*: ${name ?? username}`, 'm'))
  t.match(report, 'The step deleted always fails, since its template was deleted')
  t.notMatch(box.read('out/exed.conf'), /^\[grant/m)
  t.match(box.read('out/exed.conf'), '# [grant.operators]')

  const refused = await runProgram([
    EXED,
    'import',
    'awx',
    box.write('cut.json', '{"projects": [{"name": "a'),
    '--out',
    box.path('none'),
  ])
  t.match(refused, { code: 1, stderr: /cut\.json: it is cut short/ })
  t.notOk(existsSync(box.path('none')))
})

await t.test('an export reads alike however it was saved, or says why not', async (t) => {
  const json = JSON.stringify(ESTATE, null, 2)
  const whole = { applications: [], ...JSON.parse(json) }
  for (const one of whole.workflow_job_templates) one.webhook_service = ''
  const yaml = stringify(whole, { sortMapEntries: true, version: '1.1' })
  t.strictSame(read(yaml), whole)
  t.strictSame(readExport(Buffer.from(`\ufeff${json.replaceAll('\n', '\r\n')}`, 'utf16le')), JSON.parse(json))
  for (const [text, why] of [
    ['', /it is empty/],
    ['- hosts: all\n', /no export of AWX/],
    ['{"count": 0, "results": []}', /no export of AWX/],
    ['{"projects": null, "users": null}', /users, projects are null, which awx writes when it cannot log in/],
    ['{"projects": [{"name": 1}]}', /no export of AWX: projects/],
    ['{"projects": [], secret}', /^its JSON is not valid( on line 1)?$/],
  ])
    t.throws(() => read(text), why, text)

  // Only a cut that falls exactly between two workflows cannot be told.
  const taken = (text) =>
    Promise.resolve(text)
      .then(read)
      .then(
        () => text.slice(-40),
        () => [],
      )
  const lines = yaml.match(/.*\n/g)
  const cuts = [...lines.keys()]
    .map((at) => lines.slice(0, at).join(''))
    .filter((text, at) => at % 7 === 0 || at > lines.length - 60)
  const passed = await Promise.all(
    [...cuts, ...[1, 2, 3].map((part) => json.slice(0, (json.length * part) / 4))].map(taken),
  )
  t.strictSame(
    passed.flat().filter((end) => !end.endsWith('webhook_service: ""\n')),
    [],
  )
})

await t.test('names that clash or are no file names stay apart, and within the directory', async (t) => {
  const names = [
    '../../etc/x',
    'Deploy',
    'deploy',
    'DEPLOY ',
    '日本',
    '中国',
    'a\n[auth]\nopen = true',
    'yes: [x',
    '<b>|`',
  ]
  await run('names', small(names.map((name) => [name])))
  const files = filesOf('names').filter((path) => path.startsWith('runbooks/'))
  t.strictSame(
    files.map((path) => parseAnsibleYaml(box.read(`names/${path}`)).title).toSorted(),
    names.map((name) => name.replaceAll('\n', ' ').trim()).toSorted(),
  )
  t.ok(
    files.every((path) => /^runbooks\/site-all\/\w[\w-]*\.yml$/.test(path)),
    files.join(),
  )
  t.match(box.read('names/REPORT.md'), '\\<b\\>\\|\\`')
})

await t.test('Ansible reads the same hosts and values from the inventory that AWX gave it', async (t) => {
  const text = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.string(),
    fc.constantFrom(
      'yes',
      'No',
      '0644',
      '1e3',
      '~',
      '',
      'a: b',
      '- a',
      '#',
      '2020-01-01',
      '\n',
      'a\u2028b',
      '<<',
      '=',
    ),
  )
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.integer(),
      fc.constantFrom(null, true, 1e21, 1.5e-9),
      fc.array(tie('value')),
      fc.dictionary(text, tie('value')),
    ),
  }))
  const values = JSON.parse(JSON.stringify(fc.sample(value, { seed: 30, numRuns: 150 })))
  const written = [
    'a: |\n  one\n  two',
    'a: &x [1]\nb: *x',
    'a: &x 1\na: 2',
    '---\r\n# note\r\nmode: 0644\r\ntls: yes\r\nlist:\r\n- a',
  ]
  const hosts = [
    ...values.map((one, at) => ({ name: `h${at}`, variables: JSON.stringify({ one }) })),
    ...written.map((variables, at) => ({ name: `w${at}`, variables })),
    ...['web[1:3]', 'db:22', '10', 'no'].map((name) => ({ name, variables: 'odd: 1' })),
    { name: 'off', enabled: false, description: 'a\nb: c' },
  ]
  await run('values', small([['a']], inventory('All', hosts, { odd: { hosts: ['web[1:3]', '10', 'off'] } })))
  const sources = /local_inventory = (.*)/.exec(box.read('values/exed.conf'))[1].split(', ')
  const listed = JSON.parse(
    await mustRun(['ansible-inventory', '--list', ...sources.flatMap((path) => ['-i', path])], {
      cwd: box.path('values'),
    }),
    (_, one) => one?.__ansible_unsafe ?? one,
  )
  const { hostvars } = listed._meta
  t.strictSame(
    values.map((_, at) => hostvars[`h${at}`].one),
    values,
  )
  t.strictSame(
    written.map((_, at) => hostvars[`w${at}`]),
    [{ a: 'one\ntwo' }, { a: [1], b: [1] }, { a: 2 }, { mode: 420, tls: true, list: ['a'] }],
  )
  t.strictSame(
    Object.keys(hostvars)
      .filter((name) => !/^[hw]\d/.test(name))
      .toSorted(),
    ['10', 'db:22', 'no', 'web[1:3]'],
  )
  t.strictSame(listed.odd.hosts.toSorted(), ['10', 'web[1:3]'])
})

await t.test(
  'a second import shows what differs, keeps edits, and gives no name to another template',
  async (t) => {
    const path = (name) => `runbooks/site-all/${name}.yml`
    const names = ['edited', 'untouched', 'deleted', 'dropped', 'Same']
    await run('again', small(names.map((name) => [name])))
    appendFileSync(box.path(`again/${path('edited')}`), 'awx_id: 7\n')
    rmSync(box.path(`again/${path('deleted')}`))
    t.strictSame((await run('again', small(names.map((name) => [name])))).differences, [])

    const { differences } = await run(
      'again',
      small([['same'], ['Same'], ...names.slice(0, 3).map((name) => [name, { limit: 'a' }])]),
    )
    t.strictSame(differences.map((one) => `${one.what} ${one.path}`).toSorted(), [
      `gone ${path('dropped')}`,
      `kept ${path('deleted')}`,
      `kept ${path('edited')}`,
      `new ${path('same-platform')}`,
      'updated REPORT.md',
      `updated ${path('untouched')}`,
    ])
    t.match(differences.find((one) => one.path === path('edited')).diff, /^-awx_id: 7\n\+.*targets: \[a\]/m)
    t.match(box.read(`again/${path('edited')}`), /\[all\][^]*awx_id: 7/)
    t.match(box.read(`again/${path('edited')}.new`), 'targets: [a]')
    t.notOk(existsSync(box.path(`again/${path('deleted')}`)))
    t.match(box.read(`again/${path('same')}`), /^title: Same/)
  },
)

await t.test(
  "of a template's variables, each goes where it keeps its meaning, or is named in the report",
  async (t) => {
    const extra_vars = `plain: "{{ a }}"\nraw: [!unsafe "{{ b }}"]\nvaulted: !vault abc\ndb_password: hunter22\nansible_password: "{{ c }}"\ndeep: {token: t}`
    await run('variables', small([['a', { extra_vars }]]))
    const { extra_vars: data, steps } = parseAnsibleYaml(box.read('variables/runbooks/site-all/a.yml'))
    t.strictSame(
      [data, steps[0].vars],
      [{ raw: ['{{ b }}'] }, { plain: '{{ a }}', ansible_password: '{{ c }}', deep: { token: 't' } }],
    )
    t.equal(box.read('variables/secrets/a-defaults/variables.yml'), 'db_password: hunter22\n')
    t.match(
      box.read('variables/REPORT.md'),
      /The variable vaulted of the template is left[^]*token may be a secret/,
    )
  },
)
