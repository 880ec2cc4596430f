import { createToken, revokeToken } from '@exed/access'
import { mustRun } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole } from '../../../test/support/browser.js'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t)
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start('up', { runner: { executor: 'ssh, scripted, ansible' } })).as(token)
const holder = async (name, role, limits) =>
  exed.as(await createToken(fleet.path('tokens.json'), { name, role, ...limits }))
const browser = await launchBrowser(t)
const { page, faults, go } = await openConsole(browser, exed)

const button = (name) => page.getByRole('button', { name, exact: true })
const phase = (name) => page.getByRole('status').getByText(name).waitFor()
const result = page.getByRole('complementary', { name: 'Result' })
const tab = (name) => page.getByRole('link', { name, exact: true }).click()
const log = page.getByRole('region', { name: 'Log' })
async function hostOrder() {
  await tab('Grid')
  await page.getByRole('grid').waitFor()
  return page.locator('.host-head a').allTextContents()
}

await t.test('run a command: preview, curl, confirmation, live output, failures first, retry', async (t) => {
  await page.getByText('No jobs yet').waitFor()
  await page.getByRole('link', { name: 'Run', exact: true }).click()
  await page.getByLabel('Hosts').fill('web*')
  const gate = fleet.gate('console')
  const markup = '<img src=x onerror=alert(1)>'
  await page.getByLabel('cmd').fill(`echo '${markup}'; ${gate.cmd}; [ $EXED_HOST = web1 ]`)
  await page.getByRole('complementary').getByText('web[1-2]').waitFor()
  await button('Copy').click()
  await button('Copied').waitFor()
  const curl = await page.evaluate(() => navigator.clipboard.readText())

  await button('Run on 2 hosts').click()
  t.strictSame((await exed.get('/jobs')).body, [], 'nothing runs before the confirmation')
  await page.getByRole('dialog', { name: 'Run on 2 hosts?' }).getByRole('button', { name: 'Run it' }).click()
  await log.getByText(markup).first().waitFor()
  t.equal(await page.locator('main img').count(), 0, "a host's output is text")
  gate.open()
  await phase('failed')
  t.strictSame(await hostOrder(), ['web2', 'web1'])
  const [first] = (await exed.get('/jobs', { detail: 1 })).body

  await button('Retry failed hosts').click()
  await button('Retry it').click()
  await page.getByRole('link', { name: 'a retry' }).waitFor()
  t.strictSame(await hostOrder(), ['web2'])

  const { jid } = JSON.parse(await mustRun(['sh', '-c', curl], { env: { EXED_TOKEN: token } }))
  t.strictSame((await exed.ended(jid)).operate_args, first.operate_args, 'the curl is the same request')
})

await t.test('a dry run shows its diff, and the grid works by keyboard and by deep link', async (t) => {
  fleet.role('page', [
    { name: 'look', ping: {} },
    { name: 'write', copy: { dest: '~/page', content: '{{ text }}\n' } },
  ])
  await go('run?targets=web&what=deploy')
  await page.getByLabel('Role', { exact: true }).fill('page')
  await page.getByLabel('extra_vars').fill('text: [hello')
  await page.getByRole('alert').getByText('Variables: line 1').waitFor()
  await page.getByLabel('extra_vars').fill('text: hello # YAML')
  await button('Plan').click()
  await phase('done')
  await page.getByRole('region', { name: 'Diffs' }).getByText('+hello').first().waitFor()
  await tab('Log')
  await log.getByText('+hello').first().waitFor()
  await tab('Grid')
  t.notOk(fleet.has('web1/page'), 'a dry run writes nothing')

  await page.getByRole('grid').focus()
  await page.keyboard.press('ArrowRight')
  await result.getByText('web2', { exact: true }).waitFor()
  await page.keyboard.press('ArrowDown')
  await page.waitForURL(/host=web2&step=2/)
  await page.reload()
  await result.getByText('page : write').waitFor()
  t.match(await result.textContent(), /^web2.*changed.*took \d/)
})

await t.test("a task's form comes from its schema, and its batches show; cancel", async (t) => {
  const gate = fleet.gate('batches')
  await go('run?targets=web&what=task:rolling-restart')
  await page.getByLabel('Restart cmd').fill(`[ $EXED_HOST = web1 ] || { ${gate.cmd}; }`)
  await page.getByLabel('Batch', { exact: true }).fill('1')
  await button('Run on 2 hosts').click()
  await button('Run it').click()
  await page.getByLabel('Batch 2: running').waitFor()
  t.equal(await page.getByLabel('Batch 1: done').count(), 1, 'the batch is shown as done')
  await button('Cancel').click()
  await button('Stop it').click()
  await phase('cancelled')
})

await t.test('the job list is live and filters; approve', async (t) => {
  await go('jobs?phase=awaiting_approval')
  await page.getByText('No job matches').waitFor()
  const jid = await (
    await holder('junior', 'operator', { needs_approval: true })
  ).submit('/deploy', scripted({}))
  await page.getByRole('link', { name: 'deploy scripted' }).click()
  await button('Approve').click()
  await button('Let it run').click()
  await phase('done')
  t.equal((await exed.job(jid)).approved_by, 'admin')
})

await t.test('the form lives in its address, but its secrets do not', async (t) => {
  await go('run?targets=web1&what=deploy')
  await page.getByLabel('Role', { exact: true }).fill('scripted')
  await page.getByLabel('Variables').fill('ratio: 2.0\nsteps: 1')
  await page.getByText('More options').click()
  await page.getByLabel('Secrets').fill('key: hunter22')
  t.match(page.url(), /f\.role=scripted.*ratio/)
  t.notMatch(page.url(), /hunter22/)
  await button('Run on 1 host').click()
  await button('Run it').click()
  await phase('done')
  await page.reload()
  await tab('Run again')
  await page.getByRole('alert').getByText('Secrets: type the secret again').waitFor()
  t.equal(await page.getByLabel('Variables').inputValue(), '{\n  "ratio": 2.0,\n  "steps": 1\n}')
})

await t.test('a schedule is made, paused, edited, run and deleted', async (t) => {
  const stored = async () => (await exed.get('/schedules/nightly')).body
  await go('schedules')
  await tab('New schedule')
  await page.getByLabel('Hosts', { exact: true }).fill('web')
  await page.getByLabel('Name of the schedule').fill('nightly')
  await page.getByLabel('When').fill('0 3 1 1 *')
  await page.getByLabel('Command cmd').fill('echo first')
  await button('Save').click()
  await button('Pause nightly').click()
  await button('Resume nightly').waitFor()
  await tab('Edit nightly')
  await page.getByLabel('Command cmd').fill('echo second')
  await button('Save').click()
  await button('Run now nightly').click()
  t.hasStrict(await stored(), {
    cron: '0 3 1 1 *',
    paused: true,
    request: { targets: ['web'], cmd: 'echo second' },
  })
  await button('Run it').click()
  await log.getByText('second').first().waitFor()
  await go('schedules')
  await button('Delete nightly').click()
  await button('Delete it').click()
  await page.getByText('No schedules').waitFor()
})

await t.test('signing in: once for all tabs, on /docs too, and with no refusal on record', async (t) => {
  const context = await browser.newContext()
  const open = async (path) => {
    const opened = await context.newPage()
    await opened.goto(exed.url + path)
    return opened
  }
  const docs = await open('/docs')
  await docs.getByLabel('Token').fill(token)
  await docs.getByLabel('Stay signed in').check()
  await docs.getByRole('button', { name: 'Sign in' }).click()
  await docs.getByText('Apply a role, as a job').waitFor()
  await docs.close()
  const first = await open('/ui/#/workers')
  await first.getByText('0 of 8').waitFor()
  await first.evaluate(() => localStorage.clear())
  const second = await open('/ui/#/workers')
  await second.getByRole('button', { name: 'Sign out' }).click()
  await first.getByLabel('Token').waitFor()
  await (await open('/ui/')).getByLabel('Token').waitFor()
  t.strictSame((await exed.get('/audit', { outcome: 'refused' })).body, [])
  await context.close()
})

await t.test('hosts, workers, audit and the API page', async (t) => {
  await go('hosts?pattern=db')
  await page.getByRole('link', { name: 'db1' }).click()
  await page.getByText('None have been gathered yet').waitFor()
  await go('workers')
  await page.getByText('0 of 8').waitFor()
  await go('audit?actor=junior')
  await page.getByText('awaiting approval').waitFor()
  await page.getByRole('link', { name: 'API' }).click()
  await page.getByText('Apply a role, as a job').waitFor()
  t.strictSame(faults, [])
})

await t.test('a token sees only what it may do, on a phone too, until it is revoked', async (t) => {
  const viewer = await openConsole(browser, await holder('viewer', 'viewer', { hosts: 'web' }), {
    viewport: { width: 375, height: 700 },
  })
  t.strictSame(await viewer.page.getByRole('navigation').getByRole('link').allTextContents(), [
    'Jobs',
    'Runbooks',
    'Hosts',
    'Workers',
    'API',
  ])
  const overflows = () => viewer.page.evaluate(() => document.documentElement.scrollWidth > innerWidth)
  await viewer.page.locator('.what').last().waitFor()
  t.notOk(await overflows(), 'nothing is wider than the screen')
  await viewer.page.locator('.what').last().click()
  await viewer.page.getByRole('link', { name: 'Grid' }).click()
  await viewer.page.getByRole('grid').waitFor()
  t.strictSame(
    [await viewer.page.getByRole('main').getByRole('button').count(), await overflows()],
    [0, false],
  )

  await viewer.go('jobs')
  await revokeToken(fleet.path('tokens.json'), 'viewer')
  await viewer.page.getByRole('alert').getByText('revoked').waitFor()
  t.match(
    (await exed.get('/ui/')).headers['content-security-policy'],
    /^default-src 'none'; script-src 'self';/,
  )
})
