// Finding jobs and audit records, and the buttons that a job's page offers.
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { atGate, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
fleet.conf['project.twin'] = { workdir: fleet.dir, fleet: 'default' }
const token = await fleet.token('admin', 'admin')
const server = await fleet.start()
const api = server.as(token)
const holder = async (body) => server.as((await api.post('/tokens', body)).body.token)
const browser = await launchBrowser(t)
const { page, go, faults } = await openConsole(browser, api)

const { command } = stepsFor(fleet)
const inputs = { version: { type: 'string' }, key: { type: 'string', secret: true, default: 'none' } }
writeRunbook(fleet, 'ship', { inputs, steps: [{ name: 'ask', approve: 'Go?' }, command('a')] })
writeRunbook(fleet, 'flaky', { steps: [command('a', 'false')] })
const rows = page.locator('tbody tr')
async function rowsAre(...patterns) {
  await page.waitForFunction(
    (sources) => {
      const texts = [...globalThis.document.querySelectorAll('tbody tr')].map((row) => row.textContent)
      return (
        texts.length === sources.length && sources.every((source, at) => new RegExp(source).test(texts[at]))
      )
    },
    patterns.map(({ source }) => source),
  )
}

await t.test('jobs are found by what they ran, who, where, when and by id', async (t) => {
  const rita = await holder({ name: 'Rita.Ops', role: 'operator' })
  const vacuum = await rita.run('/execute', { targets: ['db1'], cmd: 'echo "Vacuum" größe' })
  await api.run('/deploy', scripted({ note: 'vacuum rita db1' }))
  for (const [label, text] of [
    ['Ran', 'VACUUM echo'],
    ['Ran', '"vacuum" GRÖßE'],
    ['By', 'rita'],
    ['Host', 'DB'],
    ['Id', vacuum.jid.slice(0, 8)],
  ]) {
    await go('jobs')
    await rowsAre(/deploy/, /execute/)
    await page.getByLabel(label, { exact: true }).fill(text)
    await t.resolves(rowsAre(/execute/), `${label} ${text}`)
  }
  const day = (days) => new Date(Date.now() + days * 86_400_000).toLocaleDateString('sv')
  await go(`jobs?to=${day(-1)}`)
  await t.resolves(page.getByText('No job matches').waitFor())
  await go(`jobs?from=${day(-1)}&to=${day(0)}`)
  await t.resolves(rowsAre(/deploy/, /execute/))

  const listed = await fleet.exed(
    ['jobs', '--subject', 'vacuum', '--actor-contains', 'ops', '--since', day(-1), '--json'],
    {
      env: { EXED_URL: api.url, EXED_TOKEN: token },
    },
  )
  t.strictSame(
    JSON.parse(listed.stdout).map(({ jid }) => jid),
    [vacuum.jid],
  )
})

await t.test('Back returns to the same page and place', async (t) => {
  for (let count = 0; count < 95; count++)
    await api.submit('/execute', { targets: ['web2'], cmd: `: ${count}`, pool: 'nobody' })
  await go('jobs')
  await page.getByRole('button', { name: 'Older' }).click()
  const link = page.getByRole('link', { name: 'execute : 5', exact: true })
  await link.scrollIntoViewIfNeeded()
  const place = await page.evaluate(() => globalThis.scrollY)
  t.ok(place > 500)
  await link.click()
  await page.getByRole('status').getByText('queued').waitFor()
  await page.goBack()
  await link.waitFor()
  await t.resolves(page.waitForFunction((wanted) => Math.abs(globalThis.scrollY - wanted) < 1, place))
  await page.goBack()
  await t.resolves(page.getByRole('link', { name: 'execute : 94', exact: true }).waitFor())
})

await t.test('a button is offered only if it can succeed, and otherwise the page says why', async (t) => {
  const shipper = await holder({ name: 'shipper', role: 'operator', allow: ['runbook:ship'] })
  const jid = await shipper.submit('/runbook', {
    runbook: 'ship',
    inputs: { version: 'v7', key: 'hush-hush' },
  })
  await atGate(api, jid, 'ask')
  await go(`jobs/${jid}`)
  await page.getByText(/No “Approve”: .* maker behind it/).waitFor()
  t.strictSame(await page.locator('.heading button').allTextContents(), ['Cancel', 'Reject'])

  const other = await openConsole(
    browser,
    await holder({ name: 'other', role: 'operator', allow: ['runbook:flaky'] }),
  )
  await other.go(`jobs/${jid}`)
  await other.page.getByText('No “Cancel”: the token other is confined to runbook:flaky.').waitFor()
  t.equal(await other.page.locator('.heading button').count(), 0)
  await api.post(`/jobs/${jid}/cancel`)
  await api.ended(jid)

  const first = await api.run('/runbook', { runbook: 'flaky' })
  const second = await api.run(`/jobs/${first.jid}/retry`, {})
  await go(`jobs/${first.jid}`)
  await page.getByText(/No “Retry from the failed step”: job .* has gone on from that run already/).waitFor()
  await page.getByRole('link', { name: `retried as ${second.jid.slice(0, 8)}` }).click()
  await t.resolves(page.getByRole('button', { name: 'Retry from the failed step' }).waitFor())
})

await t.test(
  'the audit trail has all projects, parts of names, dates, and rows that say what happened',
  async (t) => {
    const twin = await api.run('/execute', { project: 'twin', targets: ['db1'], cmd: 'uptime' })
    await api.call('DELETE', `/jobs/${twin.jid}`)
    await go('audit?on=db&actor=adm')
    await t.resolves(
      rowsAre(
        new RegExp(`delete job ${twin.jid.slice(0, 8)} execute uptime.*twin`),
        /end of job .* execute uptime/,
        /execute uptime.*twin/,
      ),
    )
    t.match(
      await rows.first().textContent(),
      new RegExp(`^${new Date().toLocaleDateString('sv')} \\d\\d:\\d\\d`),
    )
    t.strictSame(await violationsOn(page), [])
    await page.getByLabel('All projects').uncheck()
    await t.resolves(page.getByText('No record matches').waitFor())

    await go('audit?actor=shipper&action=runbook')
    await t.resolves(rowsAre(/runbook ship.*inputs: \{"version":"v7","key":"\*+"\}/))
    const body = { cron: '@daily', operate: 'execute', request: { targets: ['web1'], cmd: 'true' } }
    await api.call('PUT', '/schedules/nightly', { body })
    await api.run('/schedules/nightly/run')
    await api.call('DELETE', '/schedules/nightly')
    t.strictSame(
      (await api.get('/audit', { schedule: 'nightly' })).body.map(({ action }) => action),
      ['unschedule', 'end', 'run', 'schedule'],
    )
    await go('audit?action=unschedule')
    await t.resolves(rowsAre(/delete the schedule nightly execute true/))
    await go('audit?action=unschedule&to=2020-01-01')
    await t.resolves(page.getByText('No record matches').waitFor())
    t.strictSame(faults, [])
  },
)
