// The README, the first hour and the plugin tutorial, from a fresh checkout and through a real install.
import { readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import t from 'tap'
import { freePort, mustRun, Sandbox, Server, waitFor } from '../../packages/testkit/dist/index.js'
import { root } from '../../scripts/setup/shell.js'
import { launchBrowser } from '../support/browser.js'
import { CLIENT_SECRET, PEOPLE, TestProvider } from '../support/provider.js'
import { Reader } from '../support/reader.js'

const box = new Sandbox()
t.teardown(() => box.close())
const page = (name) => readFileSync(root + name, 'utf8')
const port = await freePort()
const url = `http://127.0.0.1:${port}`
const provider = (await TestProvider.start(t, PEOPLE)).configure({ servers: [{ url }] })

const COPY = `mkdir "$1/exed"; git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$1/exed"
cp -r examples/shop "$1/my-repo"`
await mustRun(['sh', '-ec', COPY, 'copy', box.dir], { cwd: root })

let server
async function serve({ cwd, env }, command) {
  await server?.child.stop()
  server = await new Server(box.spawn(command.split(' '), { cwd, env })).ready()
}

async function demo({ env }) {
  await server.child.stop()
  const child = box.spawn(['npm', 'start'], { cwd: box.path('exed'), env })
  await waitFor('the demo', () => child.stdout.includes('Ctrl-C') || !child.alive, 900)
  const code = child.alive ? 0 : 1
  await child.destroy()
  return { code, printed: child.stderr }
}

async function login({ cwd, env }, command) {
  const child = box.spawn(command.split(' '), { cwd, env })
  const tab = await (await launchBrowser(t)).newPage()
  await tab.goto(await waitFor('the link', () => /http\S+/.exec(child.stderr)?.[0]))
  await tab.getByRole('button', { name: 'Continue with corp' }).click()
  await tab.getByLabel('Account').fill('ann')
  await tab.keyboard.press('Enter')
  await tab.getByRole('button', { name: 'Show the code' }).click()
  child.process.stdin.end(`${await tab.locator('.once').textContent()}\n`)
  return { code: await child.exited, printed: child.stderr + child.stdout }
}

const jobs = async ({ token }, filter) => (await server.as(token).get('/jobs', filter)).body

/** A person takes a moment between two commands. The test waits for what happens in that moment. */
const once = (what, condition) => async (reader, command) => {
  await waitFor(what, () => condition(reader))
  return reader.run(command)
}

const SPECIAL = [
  [/^exed up/, serve],
  [/^exed login/, login],
  [
    /^exed runbooks/,
    once('the last job to end', async (reader) => (await jobs(reader, { state: 1 })).length === 0),
  ],
  [
    /^exed jobs approve/,
    once('the question', async (reader) => (await jobs(reader, { phase: 'awaiting_approval' })).length > 0),
  ],
  [/^npm start/, demo],
  // That is the other suite.
  [/^npm test$/, () => {}],
]

function newReader() {
  const ofNpm = Object.keys(process.env).filter((name) => /^npm_(?!config_(registry|cafile))/.test(name))
  const env = {
    ...Object.fromEntries(ofNpm.map((name) => [name, undefined])),
    HOME: box.dir,
    XDG_CONFIG_HOME: box.path('.config'),
    PATH: `${box.path('global/bin')}:${process.env.PATH}`,
    npm_config_prefix: box.path('global'),
    // What this machine has downloaded already.
    npm_config_userconfig: `${homedir()}/.npmrc`,
    npm_config_cache: `${homedir()}/.npm`,
    npm_config_prefer_offline: 'true',
    XDG_DATA_HOME: `${homedir()}/.local/share`,
    EXED_API_LISTEN_PORT: `${port}`,
    EXED_URL: url,
  }
  const reader = new Reader(box, box.path('exed'), env, SPECIAL)
  reader.substitutes = new Map([
    ['http://127.0.0.1:16808', url],
    ['https://id.example.com', provider.issuer],
    ['THE-CLIENT-SECRET', CLIENT_SECRET],
    ['/tmp/notice', box.path('notice')],
  ])
  return reader
}

await t.test('README.md', (t) => newReader().follow(t, page('README.md')))

const reader = newReader()
for (const name of ['your-repository', 'first-job', 'runbooks', 'first-sign-in', 'plugin-tutorial'])
  await t.test(name, (t) => reader.follow(t, page(`docs/${name}.md`)))

await t.test('a program imports the client', async (t) => {
  await reader.run(`export EXED_TOKEN=${reader.token}; cd`)
  await reader.follow(t, /^## In a program\n[^]*?^## /m.exec(page('docs/client.md'))[0])
})
