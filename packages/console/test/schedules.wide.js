import { waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
writeRunbook(fleet, 'migrate', { steps: [stepsFor(fleet).command('move', 'false')] })
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const { page, faults, go } = await openConsole(await launchBrowser(t), exed)
const save = page.getByRole('button', { name: 'Save' })
const stored = (name) => exed.get(`/schedules/${name}`)

await t.test('the list says how the last job went', async (t) => {
  const body = { cron: '* * * * * *', operate: 'runbook', request: { runbook: 'migrate' } }
  await waitFor('a firing that made a job to be the last', async () => {
    await exed.call('PUT', '/schedules/often', { body: { ...body, paused: false } })
    await waitFor('a firing', async () => (await stored('often')).body.last_run?.outcome === 'started')
    const { last_run: last } = (await exed.post('/schedules/often/pause')).body
    if (last.outcome !== 'started') return false
    // A firing that was under way at the pause is skipped while that job runs.
    await exed.ended(last.jid)
    return (await stored('often')).body.last_run.outcome === 'started'
  })
  await go('schedules')
  const row = page.getByRole('row').filter({ hasText: 'often' })
  await row.locator('.badge.bad').getByText('failed').waitFor()
  t.equal(await row.locator('[data-label=What]').textContent(), 'runbook migrate')
  t.hasStrict((await stored('often')).body.last_run, { outcome: 'started', phase: 'failed' })
  const { stdout } = await fleet.exed(['schedules', 'list'], {
    env: { EXED_URL: exed.url, EXED_TOKEN: token },
  })
  t.match(stdout, /often .* paused +failed /)
})

await t.test('watching for drift is a choice that includes diffs, and outlasts the operation', async (t) => {
  const watch = page.getByRole('radio', { name: 'Watch for drift' })
  await go('schedules/form?what=deploy&targets=web&name=watch&cron=@yearly&f.role=scripted')
  await watch.check()
  t.strictSame(await violationsOn(page), [])
  await save.click()
  await page.getByRole('link', { name: 'Edit watch' }).click()
  t.hasStrict((await stored('watch')).body.request, { check: true, diff: true })

  await page.getByLabel('Operation').selectOption('execute')
  await page.getByLabel('Command cmd').fill('true')
  await page.getByRole('alert').getByText('has no dry run').waitFor()
  t.ok(await save.isDisabled())
  await page.getByLabel('Operation').selectOption('runbook:migrate')
  t.ok(await watch.isChecked())
  await save.click()
  await page.getByText('runbook migrate (dry run)').waitFor()
  t.hasStrict((await stored('watch')).body.request, { runbook: 'migrate', check: true, diff: true })
})

await t.test('it asks before a watch becomes a real run', async (t) => {
  await page.getByRole('link', { name: 'Edit watch' }).click()
  await page.getByRole('radio', { name: 'Run it for real' }).check()
  await save.click()
  const dialog = page.getByRole('dialog', { name: 'Let watch change hosts?' })
  await dialog.waitFor()
  t.equal((await stored('watch')).body.request.check, true)
  await dialog.getByRole('button', { name: 'Run it for real' }).click()
  await page.getByRole('link', { name: 'Edit watch' }).waitFor()
  t.equal((await stored('watch')).body.request.check, undefined)
})

await t.test('saving neither brings a deleted schedule back, nor replaces another', async (t) => {
  await go('schedules/form?edit=often')
  await save.waitFor()
  await exed.call('DELETE', '/schedules/often')
  await save.click()
  await page.getByRole('alert').getByText('may have been deleted').waitFor()
  t.equal((await stored('often')).status, 404)

  await go('schedules/form?what=ping&targets=web&name=watch&cron=@daily')
  await page.getByRole('heading', { name: '2 hosts' }).waitFor()
  await save.click()
  await page.getByRole('alert').getByText('there is a schedule "watch" already').waitFor()
  t.strictSame([(await stored('watch')).body.operate, faults], ['runbook', []])
})
