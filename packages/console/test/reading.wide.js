// A playbook of 64 steps on 12 hosts, of which three fail.
import { readFileSync } from 'node:fs'
import { Fleet } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { DOMAIN, layShop, MARKUP } from '../../../test/support/shop.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const request = await layShop(fleet)
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const browser = await launchBrowser(t)
const { page, faults, go } = await openConsole(browser, exed, { viewport: { width: 1360, height: 900 } })
const jid = await exed.submit('/playbook', { ...request, extra_vars: { note: 'a: b' } })

const log = page.getByRole('region', { name: 'Log' })
const link = (name) => page.getByRole('link', { name, exact: true })
const stepsShown = () => log.locator('.log-step').allTextContents()
const showing = (count) =>
  page.waitForFunction((wanted) => document.querySelectorAll('.log-step').length === wanted, count)
const cutNames = (on) =>
  on
    .locator('.step-head, .host-head a')
    .evaluateAll((names) =>
      names
        .filter(
          (name) => name.scrollHeight > name.clientHeight + 1 || name.scrollWidth > name.clientWidth + 1,
        )
        .map((name) => name.textContent),
    )

await t.test('the log is live, and the job opens on its failures, by cause', async (t) => {
  await go(`jobs/${jid}`)
  await log.getByText(/of 8 hosts.*waiting for web/).waitFor({ timeout: 200_000 })
  await exed.ended(jid, 280)
  await log.getByText('PLAY RECAP').waitFor()
  const causes = await page.getByRole('region', { name: 'Failures' }).getByRole('article').allTextContents()
  t.match(causes, [
    /2 failed.*packages.*item=libvips.*web04.*web07.*No package matching/,
    /1 unreachable.*db02.*Connection refused/,
  ])
  t.equal(causes.length, 2, 'what was rescued or ignored is none')
  t.equal((await stepsShown()).length, 64)
  const text = await log.textContent()
  for (const part of [
    'version: "1.10"',
    'retrying',
    'failed (rescued)',
    'exit 1, ignored',
    'checks.yml',
    'HANDLER',
    MARKUP,
  ])
    t.match(text, part)
  t.notMatch(text, 'hidden-by-label')
  t.equal(await page.locator('main img').count(), 0)
})

await t.test('it is searched, filtered and downloaded', async (t) => {
  await page.getByLabel('Search').fill('PEER SAID <')
  await showing(1)
  t.equal(await log.locator('mark').textContent(), 'peer said <')
  await page.getByLabel('Search').fill('')
  await page.getByRole('combobox', { name: 'Results' }).selectOption('failed')
  await showing(2)
  await page.getByLabel('Hosts').fill('db')
  await showing(1)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ])
  t.equal(
    readFileSync(await download.path(), 'utf8'),
    (await exed.get(`/jobs/${jid}/log`, { only: 'failed', host: 'db' })).body,
  )

  await go(`jobs/${jid.slice(0, 8)}`)
  await link('1 ok').click()
  await showing(2)
  await link('All hosts').click()
  await page
    .getByRole('region', { name: 'Failures' })
    .getByRole('link', { name: /^web07/ })
    .click()
  await showing(2)
  t.match(await stepsShown(), [/Show the version/, /packages/])
})

await t.test("a host's page has its own results and its facts", async (t) => {
  await link(`About web07${DOMAIN}`).click()
  await page.getByRole('row', { name: /playbook site.yml.*failed/ }).waitFor()
  await page.getByRole('button', { name: 'Gather now' }).click()
  await page.getByText('Kernel', { exact: true }).waitFor()
  await go(`hosts/db01${DOMAIN}`)
  await page.getByRole('row', { name: /playbook site.yml.*ok/ }).waitFor()
  t.equal(await page.getByText('Kernel', { exact: true }).count(), 1, 'the run gathered them')
})

await t.test('the grid, the timeline and the diffs', async (t) => {
  await go(`jobs/${jid}?tab=grid`)
  await page.getByRole('complementary').getByText('No package matching').first().waitFor()
  await page.locator('.grid-scroller').evaluate((scroller) => scroller.scrollTo(0, 1e9))
  await page.getByRole('rowheader', { name: /number 53$/ }).waitFor()
  t.strictSame(await cutNames(page), [])

  await link('Timeline').click()
  await page.getByLabel('Slowest first').check()
  const times = (await page.locator('.took b').allTextContents()).map(
    (text) => parseFloat(text) * (text.endsWith('ms') ? 1 : 1000),
  )
  t.ok(times.length === 64 && times[0] >= 500 && times[0] > times.at(-1))

  await link('Diffs').click()
  await page.getByRole('region', { name: 'Diffs' }).waitFor()
  t.match(await page.locator('.change').allTextContents(), [
    /the same on 7 hosts.*-workers 2;\+workers 4;/,
    /web01.*\+workers 8;/,
  ])
})

await t.test('"Run again" opens the form filled in', async (t) => {
  await link('Run again').click()
  await page.getByRole('button', { name: 'Run on 12 hosts' }).waitFor()
  await page.reload()
  const body = JSON.parse(/-d '(.*)'/.exec(await page.locator('#curl').textContent())[1])
  t.strictSame(body, { ...request, extra_vars: { note: 'a: b' } })
  t.strictSame(faults, [])
})

const LOOKS = {
  'wide and light': { viewport: { width: 1360, height: 900 }, colorScheme: 'light' },
  'narrow and dark': { viewport: { width: 375, height: 800 }, colorScheme: 'dark' },
}
for (const [name, look] of Object.entries(LOOKS)) {
  await t.test(`${name}: axe finds nothing, and nothing is cut or too wide`, async (t) => {
    const other = await openConsole(browser, exed, look)
    const PAGES = {
      [`jobs/${jid}`]: '.log-remark',
      [`jobs/${jid}?tab=grid`]: '.grid .step-head',
      [`jobs/${jid}?tab=timeline`]: '.timing',
      [`jobs/${jid}?tab=diffs`]: '.change',
      [`hosts/db01${DOMAIN}`]: 'dl',
      [`run?again=${jid}`]: '#curl',
      'schedules/form': '#cron',
      jobs: '.what',
    }
    for (const [path, sign] of Object.entries(PAGES)) {
      await other.go(path)
      await other.page.locator(sign).first().waitFor()
      const isTooWide = await other.page.evaluate(() => document.documentElement.scrollWidth > innerWidth)
      t.strictSame(
        [await violationsOn(other.page), await cutNames(other.page), isTooWide],
        [[], [], false],
        path,
      )
    }
    await other.page.close()
  })
}
