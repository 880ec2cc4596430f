import { once } from 'node:events'
import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import t from 'tap'
import { filesBelow, textIfThere } from '../../../test/support/files.js'
import { scriptedFleet } from '../../../test/support/scripted.js'
import { createRepository } from '../../../test/support/web-app.js'

const SECRET = 'Zq8planted"é\\X7w'
const TRACE = /q8planted|WnE4cGxhbnRl/
const { fleet } = await scriptedFleet(t)
fleet.conf.auth = { secret_key: 'k'.repeat(32) }
fleet.conf.log = { audit_log: 'audit.log' }
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start('up', { runner: { max_output: 1000 } })).as(token)
const jids = []
const run = async (path, body) =>
  exed.ended(jids[jids.push(await exed.submit(path, { targets: ['web1'], ...body })) - 1])

function processList() {
  return readdirSync('/proc')
    .filter(Number)
    .map((pid) => {
      try {
        return readFileSync(`/proc/${pid}/cmdline`, 'utf8')
      } catch {
        return ''
      }
    })
    .join('\n')
}

await t.test('a secret is masked in live output, when split between chunks and when cut', async (t) => {
  const cmd = `printf 'a %.5s' "$KEY"; sleep 0.2; printf '%s b Zq\n' "\${KEY#?????}"; printf %s "$KEY" | base64`
  const job = await run('/execute', { cmd, secret_vars: { KEY: SECRET } })
  t.match(job.return_data.web1[0].stdout, /^a \*{8} b Zq\n\*{8}=*$/)
  t.strictSame(job.operate_args.secret_vars, { KEY: '********' })
  const cut = await run('/execute', {
    executor: 'ansible',
    cmd: 'printf "%990s$KEY" ""',
    secret_vars: { KEY: SECRET.replace('\\', '') },
  })
  t.hasStrict(cut.return_data.web1[0], { stdout: ' '.repeat(990), truncated: true })
})

await t.test('a role gets its secret, and shows it nowhere; no_log holds', async (t) => {
  const gate = fleet.gate('role')
  fleet.role('leaky', [
    { name: 'uses {{ key }}', copy: { dest: '~/key', content: '{{ key }}' } },
    { debug: { msg: '{{ {key: [key | to_json, key | urlencode, key | b64encode]} }}' } },
    { command: 'echo {{ item }}', loop: ['q8planted-by-no-log'], no_log: true },
    { shell: gate.cmd },
    { fail: { msg: 'bad {{ key }}' } },
  ])
  const running = run('/deploy', { role: 'leaky', diff: true, secret_vars: { key: SECRET } })
  await gate.reached()
  t.notMatch(processList(), TRACE)
  const holding = filesBelow(fleet.path('tmp')).filter((path) => TRACE.test(textIfThere(path)))
  t.strictSame(
    [...new Set(holding.map((path) => statSync(path).mode & 0o777))],
    [0o600],
    'temporary files are private',
  )
  gate.open()
  const job = await running
  t.strictSame([fleet.read('web1/key'), job.return_data.web1.at(-1).msg], [SECRET, 'bad ********'])

  fleet.write('web1/key', '')
  jids.push((await exed.run(`/jobs/${job.jid}/retry`)).jid)
  t.equal(fleet.read('web1/key'), SECRET, 'a retry has it too')
})

await t.test('the password in a URL reaches git and curl, but no argument or file', async (t) => {
  const repository = await createRepository(fleet)
  await repository.commit('v1')
  await repository.git('update-server-info')
  const password = 'Zq8planted@:X7w'
  let seen = ''
  const server = createServer((request, response) => {
    seen += processList()
    if (request.headers.authorization !== `Basic ${btoa(`me:${password}`)}`)
      return response.writeHead(401, { 'www-authenticate': 'Basic' }).end()
    createReadStream(`${repository.url}/.git${request.url.split('?')[0]}`)
      .on('error', () => response.writeHead(404).end())
      .pipe(response)
  }).listen(0, '127.0.0.1')
  t.teardown(() => void server.close())
  await once(server, 'listening')
  const url = `http://me:${encodeURIComponent(password)}@127.0.0.1:${server.address().port}`

  const extra_opts = { giturl: url, path: 'app', health: { url: `${url}/HEAD` } }
  const job = await run('/release', { executor: 'ansible', appname: 'app', revision: 'v1', extra_opts })
  t.match(job, { phase: 'done', operate_args: { extra_opts: { giturl: /^http:\/\/me:\*{8}@/ } } })
  t.notMatch(seen, TRACE)
  t.notMatch(
    filesBelow(fleet.path('web1/app'))
      .map((path) => readFileSync(path, 'latin1'))
      .join(),
    TRACE,
  )

  const { body } = await exed.get('/execute', {
    target: 'web1',
    cmd: `echo ${url}; cat /proc/$$/cmdline | wc -c`,
    executor: 'ansible',
  })
  t.match(body.web1.stdout, /^http:\/\/me:\*{8}@/)
  t.notMatch(JSON.stringify((await exed.get('/ping', { target: url })).body), TRACE)
})

await t.test("a plugin's secret option is hidden, even from the plugin's own words", async (t) => {
  fleet.write(
    'own/chatty.js',
    `import { defineTask, Type } from '@exed/core'
export default defineTask({ name: 'chatty', type: 'chatty', options: Type.Object({ db: Type.Object({ password: Type.String({ secret: true }) }) }),
  async run({ options, log }) { log.error({ options }, options.db.password); throw new Error('no: ' + options.db.password) } })`,
  )
  const own = (
    await fleet.start(['up', '--pool', 'own'], { runner: { modules: 'own', executor: 'ansible' } })
  ).as(token)
  const job = await own.run('/tasks', {
    targets: ['web1'],
    pool: 'own',
    tasktype: 'chatty',
    taskopts: { db: { password: SECRET } },
  })
  jids.push(job.jid)
  t.hasStrict(job, { error: 'no: ********', operate_args: { taskopts: { db: { password: '********' } } } })
  await t.resolves(own.logged(/"password":"\*{8}"/))
  t.notMatch(own.child.stdout, TRACE)
})

await t.test('it is in no reply, event, log, audit record, temporary file or Redis', async (t) => {
  const paths = [
    '/jobs?detail=1',
    '/audit',
    '/metrics',
    ...jids.flatMap((jid) => [`/jobs/${jid}?outputs=1`, `/jobs/${jid}/events`]),
  ]
  const places = {
    replies: JSON.stringify(await Promise.all(paths.map(async (path) => (await exed.get(path)).body))),
    logs: exed.child.stdout + exed.child.stderr + fleet.read('audit.log'),
    files: ['redis', 'tmp']
      .flatMap((name) => filesBelow(fleet.path(name)))
      .map(textIfThere)
      .join(),
  }
  for (const [place, text] of Object.entries(places)) {
    t.strictSame(
      [text.includes(jids[0]), TRACE.test(text), text.includes(token)],
      [true, false, false],
      place,
    )
  }
})

await t.test("an inventory's variables are not quoted, even when it is broken", async (t) => {
  const original = fleet.read('inventory')
  t.teardown(() => fleet.write('inventory', original))
  for (const line of ['web1 ansible_password="q8planted', 'web1 ansible_password=Z q8planted']) {
    fleet.write('inventory', `[web]\n${line}\n`)
    const { status, body } = await exed.get('/targets')
    t.strictSame([status, TRACE.test(body.message)], [503, false], body.message)
  }
})

await t.test('without a key secrets are refused, and with the wrong one their job fails', async (t) => {
  const body = { targets: ['web1'], cmd: 'true', secret_vars: { KEY: SECRET } }
  const keyless = (await fleet.start('api', { auth: { secret_key: undefined } })).as(token)
  t.match(await keyless.post('/execute', body), { status: 400, body: { message: /secret_key/ } })
  t.equal(
    (await keyless.run('/execute', { targets: ['web1'], cmd: 'true http://a:b@c' })).phase,
    'done',
    'a classic request works',
  )
  await fleet.start(['worker', '--pool', 'other'], { auth: { secret_key: 'x'.repeat(32) } })
  t.match(await exed.run('/execute', { ...body, pool: 'other' }), {
    phase: 'failed',
    error: /sealed with a key/,
  })
})

await t.test('temporary files are removed at the next start after everything was killed', async (t) => {
  const gate = fleet.gate('crash')
  await exed.submit('/execute', {
    targets: ['web1'],
    executor: 'ansible',
    cmd: gate.cmd,
    secret_vars: { KEY: SECRET },
  })
  await gate.reached()
  const left = () => readdirSync(fleet.path('tmp')).filter((name) => name.includes(`-${exed.child.pid}-`))
  await exed.child.destroy()
  t.not(left().length, 0, 'there were files to remove')
  await fleet.start('api')
  t.strictSame(left(), [])
})
