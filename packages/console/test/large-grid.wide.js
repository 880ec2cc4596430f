import t from 'tap'
import { launchBrowser, openConsole } from '../../../test/support/browser.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const hosts = Array.from({ length: 1000 }, (_, index) => `n${String(index + 1).padStart(4, '0')}`)
fleet.write('inventory', `[many]\n${hosts.join('\n')}\n`)
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const { page, faults, go } = await openConsole(await launchBrowser(t), exed)

await t.test('1,000 hosts by 200 steps draws only the cells in view', async (t) => {
  const jid = await exed.submit('/deploy', scripted({ steps: 200, fail: ['n0777'] }, { targets: ['many'] }))
  await go(`jobs/${jid}?tab=grid`)
  await page.getByRole('status').getByText('failed').waitFor()
  await page.getByLabel('n0001, 0: ok').waitFor()
  await page.getByRole('link', { name: 'Grid', exact: true }).click()
  await page.getByRole('grid').waitFor()
  const shown = await page.locator('.host-head a').allTextContents()
  t.strictSame([shown[0], shown.length < 60], ['n0777', true])
  await page.locator('.grid-scroller').evaluate((scroller) => scroller.scrollTo(1e9, 1e9))
  await page.getByLabel('n1000, 199: ok').waitFor()
  t.strictSame(faults, [])
})
