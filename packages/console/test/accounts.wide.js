import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { PEOPLE, signInConf, TestProvider } from '../../../test/support/provider.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
writeRunbook(fleet, 'release', { steps: [stepsFor(fleet).command('ship')] })
const email = 'maximiliana.featherstonehaugh-cholmondeley.operations@example.com'
const corp = await TestProvider.start(t, { ...PEOPLE, max: { email, email_verified: true } })
Object.assign(fleet.conf, signInConf(fleet, corp))
const token = await fleet.token('admin', 'admin')
const server = await fleet.start()
corp.configure({ servers: [server] })
const browser = await launchBrowser(t)

async function open(context) {
  const page = await context.newPage()
  await page.goto(server.url)
  return page
}
async function signIn(page, button, account) {
  await page.getByRole('button', { name: button }).click()
  await page.getByLabel('Account').fill(account)
  await page.keyboard.press('Enter')
}
const signOut = (page) => page.getByRole('button', { name: 'Sign out' })

await t.test('someone who is refused can use another account', async (t) => {
  const page = await open(await browser.newContext())
  await signIn(page, 'Continue with corp', 'guest')
  await page.getByText('no grant of this server applies to guest@corp').waitFor()
  t.strictSame(await violationsOn(page), [])
  await signIn(page, 'Use another corp account', 'bob')
  await signOut(page).waitFor()
  t.equal(await page.locator('.who .name').textContent(), 'bob@example.com')
})

await t.test('"Stay signed in" holds for a provider too, and only if it is ticked', async (t) => {
  for (const stays of [true, false]) {
    const context = await browser.newContext()
    const first = await open(context)
    await first.getByLabel('Stay signed in').setChecked(stays)
    await signIn(first, 'Continue with corp', 'bob')
    await signOut(first).waitFor()
    await first.close()
    const second = await open(context)
    await signOut(second).or(second.getByLabel('Token')).waitFor()
    t.equal(await signOut(second).isVisible(), stays)
  }
})

await t.test("a long address leaves Sign out on a phone's screen", async (t) => {
  const page = await open(await browser.newContext({ viewport: { width: 360, height: 700 } }))
  await signIn(page, 'Continue with corp', 'max')
  const { x, width } = await signOut(page).boundingBox()
  t.ok(x + width <= 360)
  t.equal(await page.evaluate(() => globalThis.document.documentElement.scrollWidth), 360)
})

await t.test(
  "a token's life needs a unit, and a name in Allow that matches nothing is warned of",
  async (t) => {
    const admin = server.as(token)
    const { page, go } = await openConsole(browser, admin)
    const make = page.getByRole('button', { name: 'Make the token' })
    await go('access')
    await page.getByLabel('Token name').fill('ci')
    await page.getByLabel('Role').selectOption('operator')
    await page.getByLabel('Expires').fill('90')
    await page.getByLabel('Allow').fill('runbook:relaese, runbook:rel*, ping,')
    await make.click()
    await page.getByRole('alert').getByText('90d for days').waitFor()
    t.equal((await admin.get('/tokens')).body.length, 1)
    await page.getByLabel('Expires').fill('90d')
    await make.click()
    t.match(
      await page.getByText('Warning').textContent(),
      /"runbook:relaese" allows nothing.*did you mean "release"/,
    )

    const { body } = await admin.post('/tokens', { name: 'brief', role: 'viewer', expires: '90' })
    t.strictSame(body.warnings, ['it expires in 90 seconds; for days, write 90d'])
    const flags = '--role operator --expires 90 --allow runbook:relaese,runbook:release'.split(' ')
    const { stderr } = await fleet.exed(['token', 'create', 'offline', ...flags, '-c', fleet.configure()])
    t.match(
      stderr,
      /^exed: warning: .*did you mean "release"\?\nexed: warning: it expires in 90 seconds.*\n$/,
    )
  },
)
