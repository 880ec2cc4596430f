import { statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, violationsOn } from '../../../test/support/browser.js'
import { PEOPLE, signInConf, TestProvider } from '../../../test/support/provider.js'
import { bareFleet } from '../../../test/support/scripted.js'

const EXED = fileURLToPath(new URL('../../../bin/exed', import.meta.url))
const { fleet } = await bareFleet(t)
const corp = await TestProvider.start(t, PEOPLE)
Object.assign(fleet.conf, signInConf(fleet, corp))
const server = await fleet.start()
corp.configure({ servers: [server] })
const browser = await launchBrowser(t)

async function signIn(account, url) {
  const page = await (await browser.newContext()).newPage()
  await page.goto(url)
  await page.getByRole('button', { name: 'Continue with corp' }).click()
  await page.getByLabel('Account').fill(account)
  await page.keyboard.press('Enter')
  return page
}
const tokenOf = (page) => page.evaluate(() => sessionStorage.getItem('exed.token'))

await t.test('a person signs in, manages tokens, and signs out', async (t) => {
  const page = await signIn('ann', `${server.url}/ui/#/access`)
  await page.getByRole('button', { name: 'End the console session of ann@example.com' }).waitFor()
  t.equal(page.url(), `${server.url}/ui/#/access`, 'on the page that was asked for')
  t.equal(
    await page.evaluate(async () => (await fetch('/execute?target=web1&cmd=true')).status),
    401,
    'no cookie does anything',
  )
  t.notMatch(server.child.stdout, /callback\?code=[\w-]/)

  await page.getByLabel('Token name').fill('ci')
  await page.getByLabel('Role').selectOption('operator')
  await page.getByLabel('Allow').fill('ping, runbook:ship')
  await page.getByRole('button', { name: 'Make the token' }).click()
  const made = server.as(await page.locator('.once').textContent())
  t.hasStrict((await made.get('/whoami')).body, { name: 'ci', allow: ['ping', 'runbook:ship'] })
  await page.getByRole('button', { name: 'Revoke ci' }).waitFor()
  t.strictSame(await violationsOn(page), [])
  await page.getByRole('button', { name: 'Revoke ci' }).click()
  await page.getByRole('button', { name: 'Revoke it' }).click()
  await waitFor('the revocation', async () => (await made.get('/whoami')).status === 401)

  const session = server.as(await tokenOf(page))
  await page.getByRole('button', { name: 'Sign out' }).click()
  await page.getByRole('button', { name: 'Continue with corp' }).waitFor()
  t.strictSame([(await session.get('/whoami')).status, await violationsOn(page)], [401, []])
})

await t.test('a refusal is said, and a link from a stranger signs nobody in', async (t) => {
  const page = await signIn('guest', server.url)
  await page.getByText('no grant of this server applies to guest@corp').waitFor()
  const response = await corp.answer((await server.post('/login', {})).body.url, 'bob')
  await page.goto(`${server.url}/login/callback?${response}`)
  await page.getByText('this sign-in was not begun in this tab').waitFor()
  t.equal(await tokenOf(page), null)
})

await t.test(
  'a provider that lists the scope "groups", but refuses it, is asked again without',
  async (t) => {
    corp.withheldScope = 'groups'
    const page = await signIn('bob', `${server.url}/ui/#/hosts`)
    await page.getByRole('button', { name: 'Sign out' }).waitFor()
    t.equal(page.url(), `${server.url}/ui/#/hosts`)
    t.hasStrict((await server.as(await tokenOf(page)).get('/whoami')).body, { role: 'viewer' })

    corp.withheldScope = 'profile'
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByRole('button', { name: 'Continue with corp' }).click()
    t.match(
      await page.getByRole('alert').textContent(),
      'invalid_scope; set [oidc.corp] scopes',
      'but only once',
    )
    corp.withheldScope = undefined
  },
)

await t.test('a terminal signs in with a browser that is elsewhere', async (t) => {
  const env = { XDG_CONFIG_HOME: fleet.path('config'), EXED_URL: '', EXED_TOKEN: '' }
  const exed = (line, more) => fleet.exed(line.split(' '), { env: { ...env, ...more } })
  async function begin() {
    const child = fleet.spawn([EXED, 'login', `${server.url}/`], { env })
    return { child, url: await waitFor('the address', () => /http\S+/.exec(child.stderr)?.[0]) }
  }
  const [own, other] = [await begin(), await begin()]
  const page = await signIn('dev', own.url)
  async function paste({ child }) {
    await page.getByRole('button', { name: 'Show the code' }).click()
    child.process.stdin.end(`${await page.locator('.once').textContent()}\n`)
    await page.reload()
    return child.exited
  }
  t.match([await paste(other), other.child.stderr], [1, 'for another terminal'])
  t.match([await paste(own), own.child.stdout], [0, 'signed in as dev@corp'])
  t.equal(statSync(fleet.path('config/exed/logins.json')).mode & 0o777, 0o600)
  t.match(await exed('run web1 true'), { code: 0 })
  t.match(
    (await exed('whoami', { EXED_URL: server.url.replace('127.0.0.1', 'localhost') })).stderr,
    'send "Authorization',
    'the session goes to no other address',
  )

  const session = server.as(JSON.parse(fleet.read('config/exed/logins.json'))[server.url])
  await exed('logout')
  t.strictSame([(await session.get('/whoami')).status, fleet.read('config/exed/logins.json')], [401, '{}\n'])
})

await t.test("a pipeline's job outlasts its JWT", async (t) => {
  const claims = { sub: 'pipeline', groups: ['ops'] }
  const exp = Math.floor(Date.now() / 1000) + 4
  fleet.write('jwt', await corp.sign({ ...claims, exp }))
  fleet.write('next', await corp.sign(claims))
  const gate = fleet.gate('long')
  const before = server.log.length
  const env = { EXED_URL: server.url, EXED_TOKEN: '', EXED_TOKEN_COMMAND: 'cat jwt; cp next jwt' }
  const child = fleet.spawn([EXED, 'run', 'web1', gate.cmd], { env })
  await gate.reached()
  await waitFor('the JWT to be refused', () => server.log.slice(before).some(({ status }) => status === 401))
  gate.open()
  t.equal(await child.exited, 0)
})
