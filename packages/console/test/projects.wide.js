import { Fleet } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole } from '../../../test/support/browser.js'
import { LOCAL_HOSTS, Repository, saying } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const files = { ...LOCAL_HOSTS, inventory: 'shop1\n', 'site.yml': saying('hello') }
const origin = await Repository.create(fleet, 'origin', files)
fleet.conf['project.shop'] = { repository: origin.url, refs: 'feature/*' }
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const browser = await launchBrowser(t)

await t.test('the switcher chooses the project of all that is shown and run', async (t) => {
  await exed.run('/ping', { targets: ['web1'] })
  const { page, faults, go } = await openConsole(browser, exed)
  const switcher = page.getByRole('combobox', { name: 'Project' })
  await page.locator('.what').waitFor()
  await switcher.selectOption('shop')
  await page.getByText('No jobs yet').waitFor()

  await go('run?project=shop&targets=all&what=playbook')
  await page.getByRole('complementary').getByText('shop1', { exact: true }).waitFor()
  await page.getByLabel('Playbook', { exact: true }).fill('site.yml')
  await page.getByRole('button', { name: 'Run on 1 host' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Run it' }).click()
  await page.getByRole('status').getByText('done').waitFor()
  t.equal(await page.getByTitle(origin.first).textContent(), origin.first.slice(0, 8))
  t.match((await exed.get('/jobs', { project: 'shop', detail: 1 })).body, [{ targets: ['shop1'] }])

  await origin.whileDown(async () => {
    await exed.post('/projects/shop/sync')
    await go('jobs')
    await switcher.selectOption('shop')
    await page.reload()
    await page.getByText('The project shop is not up to date').waitFor()
  })
  t.equal(await switcher.inputValue(), 'shop')
  t.strictSame(faults, [])
})

await t.test('a token of one project starts in it', async (t) => {
  const confined = exed.as(await fleet.token('shopper', 'viewer', '--projects', 'shop'))
  const { page, go } = await openConsole(browser, confined)
  await go('hosts')
  await page.getByText('shop1').first().waitFor()
  t.equal(await page.getByRole('combobox', { name: 'Project' }).count(), 0)
})
