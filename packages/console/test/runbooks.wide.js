import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { play } from '../../../test/support/repository.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const { command } = stepsFor(fleet)
const tokens = [
  await fleet.token('admin', 'admin'),
  await fleet.token('dev', 'operator', '--allow', 'runbook:motd'),
  await fleet.token('junior', 'operator', '--needs-approval'),
]
const server = await fleet.start()
const [api, dev, junior] = tokens.map((token) => server.as(token))
const browser = await launchBrowser(t)
const admin = await openConsole(browser, api)

fleet.write(
  'playbooks/motd.yml',
  play({ name: 'write', copy: { content: '{{ text }}\n', dest: fleet.path('motd') } }),
)
const writing = (text, more) => ({ targets: ['web1'], playbook: 'motd.yml', extra_vars: { text }, ...more })
writeRunbook(fleet, 'motd', {
  description: 'Changes the message',
  inputs: {
    text: { type: 'string' },
    host: { hosts: 'web' },
    key: { type: 'string', secret: true, default: 'none' },
  },
  steps: [
    { name: 'plan', operate: 'playbook', request: writing({ $input: 'text' }, { check: true, diff: true }) },
    { name: 'sign-off', approve: 'Is <b>this</b> right?' },
    { name: 'write', operate: 'playbook', request: writing({ $input: 'text' }) },
    command('verify', `test -e ${fleet.path('mended')}`, [{ $input: 'host' }]),
  ],
  always: [command('tidy')],
})
fleet.write('runbooks/broken.yml', 'steps: 1')

const phaseIs = (page, phase) => page.getByRole('status').getByText(phase).waitFor()
async function confirm(page, button, verb) {
  await page.getByRole('button', { name: button, exact: true }).click()
  await page.getByRole('dialog').getByRole('button', { name: verb }).click()
}

await t.test('a runbook has a form, and its run a page', async (t) => {
  const { page, faults } = await openConsole(browser, dev)
  await page.getByRole('link', { name: 'Runbooks' }).click()
  await page.getByText('runbooks/broken.yml, line 1: steps must be a list').waitFor()
  await page.getByRole('link', { name: 'motd' }).click()
  await page.getByLabel('Text', { exact: true }).fill('hello')
  t.strictSame(await page.getByLabel('Host', { exact: true }).locator('option').allTextContents(), [
    'choose',
    'web1',
    'web2',
  ])
  await page.getByLabel('Host', { exact: true }).selectOption('web2')
  await page.getByLabel('Key', { exact: true }).fill('typed-secret')
  t.notMatch(page.url() + (await page.locator('#curl').textContent()), 'typed-secret')
  t.strictSame(await violationsOn(page), [])
  await confirm(page, 'Run', 'Run it')
  await phaseIs(page, 'awaiting approval')
  t.equal(await page.getByRole('button', { name: 'Approve' }).count(), 0)

  await admin.page.goto(page.url())
  await admin.page.getByRole('list', { name: 'Steps' }).getByText('Is <b>this</b> right?').waitFor()
  await admin.page.getByText('+hello').waitFor()
  t.strictSame(await violationsOn(admin.page), [])
  await confirm(admin.page, 'Approve', 'Let it run')
  await phaseIs(page, 'failed')
  await page.getByRole('heading', { name: 'verify Open its job' }).waitFor()
  t.equal(fleet.read('motd'), 'hello\n')
  await page.setViewportSize({ width: 390, height: 900 })
  t.ok(await page.evaluate(() => globalThis.document.documentElement.scrollWidth <= 390), 'it fits a phone')

  fleet.write('mended', '')
  await confirm(page, 'Retry from the failed step', 'Retry it')
  await phaseIs(page, 'done')
  t.equal(await page.getByText('in an earlier run').count(), 3)
  await page.getByRole('link', { name: 'Run again' }).click()
  t.equal(await page.getByLabel('Text', { exact: true }).inputValue(), 'hello')
  t.strictSame(faults, [])
})

await t.test('a plan shows its diffs, to its maker and to an approver', async (t) => {
  const { page, go, faults } = admin
  await go('run?what=playbook&targets=web1&f.playbook=motd.yml&f.extra_vars=text: planned')
  await page.getByRole('button', { name: 'Plan' }).click()
  await page.getByRole('region', { name: 'Diffs' }).getByText('+planned').waitFor()
  await page.getByText('The plan changes 1 host: web1.').waitFor()
  await confirm(page, 'Apply', 'Apply it')
  await page.getByRole('link', { name: 'applies a plan' }).waitFor()
  await phaseIs(page, 'done')
  t.equal(fleet.read('motd'), 'planned\n')

  const plan = await api.run('/runbook', {
    runbook: 'motd',
    inputs: { text: 'asked', host: 'web1' },
    check: true,
    diff: true,
  })
  await go(`jobs/${await junior.submit(`/jobs/${plan.jid}/apply`)}`)
  await page.getByText('+asked').last().waitFor()
  await page.getByText('could not judge 2 steps: verify, tidy').waitFor()
  t.strictSame([await violationsOn(page), faults], [[], []])
})

await t.test('drift is marked among the hosts', async (t) => {
  const body = {
    cron: '@daily',
    paused: true,
    operate: 'playbook',
    request: writing('wanted', { check: true, diff: true }),
  }
  await api.call('PUT', '/schedules/watch', { body })
  await api.run('/schedules/watch/run')
  await admin.go('hosts')
  const marked = admin.page.getByRole('row').filter({ hasText: 'drifted' })
  await marked.waitFor()
  t.match(await marked.textContent(), /^web1/)
  await marked.getByRole('link', { name: 'watch' }).click()
  await admin.page.getByText('+wanted').waitFor()
})

await t.test(
  'a graph is drawn live, works by keyboard and on a phone, and its approvals are decided one by one',
  async (t) => {
    fleet.write('sizes', 'small\nlarge\n')
    fleet.write('zones', '#!/bin/sh\necho north; echo south\n', 0o755)
    writeRunbook(fleet, 'graph', {
      title: 'Roll out: <web> (EU)',
      inputs: {
        size: { title: 'Machine size', choices: { file: 'sizes' } },
        zone: { choices: { program: 'zones' } },
        count: { type: 'integer', prefill: 2 },
        where: { hosts: 'web', patterns: true },
        note: { type: 'string', optional: true, multiline: true, description: 'For the log' },
      },
      steps: [
        command('build', 'echo built it', [{ $input: 'where' }]),
        ...['eu', 'us', 'asia'].map((name) => ({
          name,
          approve: `Ship to ${name}?`,
          after: { success: ['build'] },
        })),
        { ...command('tell'), after: { failure: ['eu', 'us', 'asia'] }, join: 'any' },
      ],
    })
    const { page, faults } = await openConsole(browser, api)
    await page.getByRole('link', { name: 'Runbooks' }).click()
    await page.getByRole('link', { name: 'Roll out: <web> (EU)' }).click()
    await page.getByLabel('Machine size').selectOption('large')
    await page.getByLabel('Zone', { exact: true }).selectOption('south')
    await page.getByLabel('Where', { exact: true }).fill('web*')
    t.equal(await page.getByLabel('Count', { exact: true }).inputValue(), '2')
    t.equal(await page.getByLabel('Note', { exact: true }).evaluate((box) => box.rows), 5)
    await confirm(page, 'Run', 'Run it')
    await phaseIs(page, 'awaiting approval')

    const phone = await openConsole(browser, server.as(await fleet.token('judge', 'approver')))
    await phone.page.setViewportSize({ width: 390, height: 900 })
    await phone.page.goto(page.url())
    const node = (on, name) => on.getByRole('region', { name: 'Graph' }).getByRole('link', { name })
    await node(phone.page, 'asia, awaiting approval, once build succeeds').waitFor()
    t.ok(
      await phone.page.evaluate(() => globalThis.document.documentElement.scrollWidth <= 390),
      'it fits a phone',
    )
    t.strictSame(await violationsOn(phone.page), [])
    t.equal(await phone.page.getByRole('button', { name: 'Cancel' }).count(), 0)
    await phone.page.getByRole('button', { name: 'Reject us' }).click()
    await phone.page.getByLabel('Reason').fill('A holiday <there>')
    await phone.page.getByRole('dialog').getByRole('button', { name: 'Refuse it' }).click()
    await node(page, /^us, cancelled/).waitFor()
    await page.getByText('rejected by judge: A holiday <there>').waitFor()
    await confirm(phone.page, 'Approve eu', 'Let it run')
    await node(phone.page, /^eu, done/).waitFor()
    await confirm(phone.page, 'Approve', 'Let it run')
    await phaseIs(page, 'done')

    await node(page, /^tell, done/).focus()
    await page.keyboard.press('ArrowUp')
    await page.keyboard.press('ArrowUp')
    await page.keyboard.press('Enter')
    await page.getByRole('heading', { name: 'build Open its job' }).waitFor()
    await page.getByText('built it').first().waitFor()
    t.match(page.url(), /at=build&tab=log/)
    t.strictSame([await violationsOn(page), faults, phone.faults], [[], [], []])
  },
)
