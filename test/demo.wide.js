import { fileURLToPath } from 'node:url'
import t from 'tap'
import { accepts, freePort, mustRun, Sandbox, Server, waitFor } from '../packages/testkit/dist/index.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const box = new Sandbox()
t.teardown(() => box.close())

await t.test('the requests that the demo prints work as printed', async (t) => {
  const demo = box.spawn(['node', `${root}scripts/demo.js`], {
    env: { EXED_DEMO_DIR: box.path('demo'), EXED_API_LISTEN_PORT: '0' },
  })
  // It starts six commands first, which takes long on a busy machine.
  await waitFor('the invitation', () => demo.stdout.includes('Ctrl-C') || !demo.alive, 240)
  t.match(demo.stdout, 'Ctrl-C', 'it starts', { stderr: demo.stderr })
  const answers = []
  for (const [line] of demo.stdout.matchAll(/^ {2}curl .*/gm))
    answers.push(JSON.parse(await mustRun(['sh', '-c', line])))
  t.match(answers, [['web1', 'web2', 'db1'], { web2: { rtc: 0 } }, { jid: String }, [{ actor: 'demo' }]])
  await waitFor('the deploy', () => box.has('demo/sites/web1/.updated'))
  t.match(box.read('demo/sites/web1/index.html'), '<h1>Hello</h1>')

  const [, url, token] = /EXED_URL=(\S+) EXED_TOKEN=(\S+)/.exec(demo.stdout)
  const admin = Object.assign(new Server(demo), { url, token })
  await admin.ended(answers[2].jid)
  const runbook = box.spawn(['sh', '-c', /^ {2}EXED_TOKEN=.*/m.exec(demo.stdout)[0]], {
    env: { EXED_URL: url },
  })
  const jid = await waitFor(
    'the question',
    async () => (await admin.get('/jobs', { phase: 'awaiting_approval' })).body[0],
  )
  await waitFor('the plan to be shown', () => /\+.*<h1>Welcome[^]*Release it\?/.test(runbook.stdout))
  t.match(box.read('demo/sites/web1/index.html'), '<h1>Hello</h1>', 'the runbook has only planned')
  await admin.post(`/jobs/${jid}/approve`)
  await waitFor('the release', () => !runbook.alive)
  t.match(runbook.stdout, /sign-off +approved by demo\n +release +done/)
  t.match(box.read('demo/sites/web1/index.html'), '<h1>Welcome</h1>')
  t.equal(await demo.stop('SIGINT'), 0, 'Ctrl-C ends it cleanly')
})

await t.test('the machine that configures itself goes through its life', async (t) => {
  await mustRun(['cp', '-r', `${root}examples/self-configuring`, box.dir])
  const exed = await new Server(
    box.spawn([`${root}bin/exed`, 'up'], {
      cwd: box.path('self-configuring'),
      env: { EXED_API_LISTEN_PORT: '0' },
    }),
  ).ready()
  const port = await freePort()
  const event = (tags, more) =>
    exed.run('/playbook', {
      targets: ['self'],
      playbook: 'lifecycle.yml',
      tags,
      extra_vars: { port, ...more },
    })

  t.equal((await event(['install', 'start'])).error, '')
  await event('config-changed', { greeting: '{{ changed }}' })
  t.equal(await (await fetch(`http://127.0.0.1:${port}`)).text(), '{{ changed }}')
  t.strictSame((await event('stop')).hosts, { self: 5 })
  await waitFor('the server to stop', async () => !(await accepts(port)))
})
