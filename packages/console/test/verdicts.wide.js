// What a job's page says of its hosts and steps, and where a link to it leads.
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const token = await fleet.token('admin', 'admin')
const api = (await fleet.start()).as(token)
const { page, go, faults } = await openConsole(await launchBrowser(t), api)

async function run(more, tasks, targets = ['web']) {
  fleet.write(
    'playbooks/site.yml',
    `- hosts: all\n  gather_facts: false\n  ${more}\n  tasks:\n${tasks.map((task) => `  - ${JSON.stringify(task)}\n`).join('')}`,
  )
  return api.run('/playbook', { targets, playbook: 'site.yml' })
}
async function tallyOf(jid, phase) {
  await go(`jobs/${jid}?tab=grid`)
  await page.getByRole('status').getByText(phase).waitFor()
  return (await page.locator('.tally').allTextContents()).map((text) => text.replace(/\s+/g, ' ').slice(2))
}
const lastLine = async (jid) => (await api.get(`/jobs/${jid}/log`)).body.trim().split('\n').at(-1)

await t.test('a host that was cut short is not ok', async (t) => {
  const { jid } = await run('any_errors_fatal: true', [
    { name: 'stop', debug: {} },
    { name: 'check', fail: {}, when: "inventory_hostname == 'web1'" },
    { name: 'start', debug: {} },
  ])
  t.strictSame(await tallyOf(jid, 'failed'), ['1 failed', '1 stopped'])
  await t.resolves(page.getByRole('grid').getByRole('img', { name: 'stopped' }).waitFor())
  t.match(await lastLine(jid), /^1 stopped, 1 failed; failed/)
  await go('hosts/web2')
  t.match(await page.getByRole('row').nth(1).textContent(), 'stopped')
})

await t.test('a job that was cancelled before it began has failed nowhere', async (t) => {
  const jid = await api.submit('/execute', { targets: ['web1'], cmd: 'true', pool: 'nobody' })
  await api.post(`/jobs/${jid}/cancel`)
  t.strictSame(await tallyOf(jid, 'cancelled'), ['1 not run'])
  await t.resolves(page.getByRole('button', { name: 'Retry', exact: true }).waitFor())
  t.notMatch(await page.locator('main').textContent(), '1 failed')
  t.equal(await lastLine(jid), '1 not run; cancelled by admin before it started')
  t.match(await page.locator('.meta').textContent(), `job ${jid}`)
})

await t.test('a command that prints nothing is running, not waiting', async (t) => {
  const gate = fleet.gate('quiet')
  const jid = await api.submit('/execute', { targets: ['web1'], cmd: gate.cmd })
  await gate.reached()
  t.strictSame(await tallyOf(jid, 'running'), ['1 running'])
  gate.open()
})

await t.test('hosts that cannot reach different places have different causes', async (t) => {
  const place = "{{ '10.0.0.5 port 5432' if inventory_hostname == 'web1' else '10.9.9.9 port 6379' }}"
  const { jid } = await run('', [{ name: 'connect', fail: { msg: `cannot reach ${place}` } }])
  await go(`jobs/${jid}`)
  const causes = page.getByRole('region', { name: 'Failures' }).getByRole('article')
  await causes.nth(1).waitFor()
  t.match((await causes.allTextContents()).toSorted(), [
    /web1 cannot reach 10\.0\.0\.5 port 5432/,
    /web2 cannot reach 10\.9\.9\.9 port 6379/,
  ])
  t.match((await api.get(`/jobs/${jid}/log`)).body, /FAILURES\n[^]*5432[^]*6379|FAILURES\n[^]*6379[^]*5432/)
})

await t.test('in batches, the grid has each step once and in order', async (t) => {
  fleet.write('playbooks/extra.yml', '- debug: {msg: included}\n')
  const { jid } = await run(
    'serial: 2',
    [
      { debug: { msg: 'first' } },
      { include_tasks: 'extra.yml', when: "inventory_hostname == 'db1'" },
      { debug: { msg: 'last' } },
    ],
    ['web', 'db1'],
  )
  await tallyOf(jid, 'done')
  await page.getByRole('rowheader').nth(3).waitFor()
  t.strictSame(await page.getByRole('rowheader').allTextContents(), [
    'debug',
    'include_tasks',
    'debug',
    'debug',
  ])
  const said = async (host, step) => {
    await go(`jobs/${jid}?tab=grid&host=${host}&step=${step}`)
    await page.getByRole('complementary').getByRole('heading', { name: host }).waitFor()
    return page.getByRole('complementary').textContent()
  }
  t.match(await said('db1', 3), 'included')
  t.match(await said('web1', 3), 'no result on this host')
  for (const host of ['db1', 'web1']) t.match(await said(host, 4), 'last')
})

await t.test('a search finds and counts all that a step printed', async (t) => {
  const cmd = `seq 400 | awk '{ print (NR % 8 ? "info" : "WA" "RN"), NR }'`
  const { jid } = await run('', [{ name: 'noisy', shell: cmd }], ['web1'])
  await go(`jobs/${jid}`)
  await page.getByLabel('Search').fill('warn')
  await page.getByText('50 matching lines', { exact: true }).waitFor()
  t.equal(await page.locator('mark').count(), 50)
  await page.getByRole('button', { name: /^Show them among/ }).click()
  await t.resolves(page.getByText('info 399').waitFor())
  t.strictSame(await violationsOn(page), [])
})

await t.test('what a link points at is in view, on a phone too', async (t) => {
  const extra_vars = { steps: 60, fail: ['web2'], says: 3000 }
  const { jid } = await api.run('/deploy', { targets: ['web'], role: 'scripted', extra_vars })
  const isInView = (selector) =>
    page.waitForFunction((wanted) => {
      const { document, innerHeight } = globalThis
      const target = document.querySelector(wanted)
      const { left, top, width, height } = target?.getBoundingClientRect() ?? {}
      return (
        top < innerHeight &&
        target.contains(document.elementFromPoint(left + width / 2, top + Math.min(height / 2, 20)))
      )
    }, selector)
  for (const size of [
    { width: 1280, height: 720 },
    { width: 390, height: 700 },
  ]) {
    await page.setViewportSize(size)
    for (const [query, selector] of [
      ['tab=grid&host=web1&step=50', '[aria-label="web1, 49: ok"]'],
      ['hosts=web1', '.log-step'],
    ]) {
      await page.goto('about:blank')
      await go(`jobs/${jid}?${query}`)
      await t.resolves(isInView(selector), `${query} at ${size.width}`)
    }
  }
  t.strictSame(
    faults.filter((fault) => fault !== 'about:blank'),
    [],
  )
})
