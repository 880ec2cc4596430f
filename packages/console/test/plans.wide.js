// Plans over real SSH, in a workdir that is a git checkout.
import { Fleet, mustRun, waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { play } from '../../../test/support/repository.js'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())
await fleet.useRedis()
const playbook = (...tasks) => fleet.write('playbooks/site.yml', play(...tasks))
const TEMPLATE = { name: 'config', template: { src: 'app.conf.j2', dest: '~/app.conf' } }
fleet.write('playbooks/app.conf.j2', 'port = {{ 8000 + 80 }}\n')
fleet.write('playbooks/banner.txt', 'hello\n')
playbook(
  { name: 'initialise', command: { cmd: 'touch made', creates: '~/made' } },
  { name: 'key', copy: { content: 'k', dest: '~/key' }, no_log: true },
  TEMPLATE,
  { name: 'migrate', command: 'true' },
  { name: 'hidden', command: 'true', no_log: true },
  { name: 'look', ping: {} },
)
const git = (...args) =>
  mustRun(['git', '-C', fleet.dir, '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args])
await git('init', '-q')
await git('add', 'playbooks')
await git('commit', '-qm', 'first')
const api = await fleet.token('admin', 'admin').then(async (token) => (await fleet.start()).as(token))
const { page, go, faults } = await openConsole(await launchBrowser(t), api)

const request = (more) => ({ targets: ['web'], playbook: 'site.yml', check: true, diff: true, ...more })
const summary = page.getByRole('note', { name: 'Plan' })
const apply = page.getByRole('button', { name: /^Apply/ })
async function stepsIn(scope) {
  const list = scope.getByRole('list', { name: 'Steps of the plan' })
  await list.getByRole('listitem').first().waitFor()
  return (await list.getByRole('listitem').allTextContents()).map((text) =>
    text.replace(/\s+/g, ' ').slice(2),
  )
}

await t.test('a plan lists all that Apply will do, and says afterwards what applied it', async (t) => {
  const plan = await api.run('/playbook', request())
  await go(`jobs/${plan.jid}?tab=diffs`)
  const all = [
    'changed initialise',
    'changed key',
    'changed config',
    'not judged migrate',
    'not judged hidden',
  ]
  const expected = all.map((step) => `${step} on web[1-2]`)
  t.strictSame(await stepsIn(summary), expected)
  const cards = page.getByRole('region', { name: 'Diffs' }).getByRole('article')
  t.strictSame(await cards.getByRole('heading').allTextContents(), [
    'initialise',
    'key',
    'config',
    'migrate',
    'hidden',
  ])
  t.match(
    await cards.nth(2).textContent(),
    /the same on 2 hosts--- ~\/app\.conf\+\+\+ ~\/app\.conf.*\+port = 8080/,
  )
  t.strictSame(await violationsOn(page), [])

  await apply.click()
  const dialog = page.getByRole('dialog')
  t.strictSame(await stepsIn(dialog), expected)
  t.notMatch(await dialog.textContent(), 'dry run')
  await dialog.getByRole('button', { name: 'Apply it' }).click()
  await page.getByRole('link', { name: 'applies a plan' }).waitFor()
  await page.getByRole('status').getByText('done').waitFor({ timeout: 120_000 })
  const applier = page.url()
  await page.getByRole('link', { name: 'applies a plan' }).click()
  await summary.getByText('It has been applied.').waitFor()
  t.equal(await apply.count(), 0)
  await summary.getByRole('link', { name: 'Open the job that applies it' }).click()
  t.equal(page.url(), applier)
})

await t.test(
  'an edit that is not committed makes it stale, and a log beside the files does not',
  async (t) => {
    playbook(TEMPLATE)
    const { jid } = await api.run('/playbook', request())
    const refusal = async () => (await api.get(`/jobs/${jid}/actions`)).body.apply.refusal?.code
    fleet.write('playbooks/ansible.log', 'a line\n')
    t.equal(await refusal(), undefined)
    for (const [file, text] of [
      ['site.yml', '[]'],
      ['banner.txt', 'edited\n'],
      ['group_vars/web.yml', 'a: 1\n'],
    ]) {
      const before = fleet.has(`playbooks/${file}`) && fleet.read(`playbooks/${file}`)
      fleet.write(`playbooks/${file}`, text)
      t.equal(await refusal(), 'stale_plan', file)
      if (before) fleet.write(`playbooks/${file}`, before)
      t.equal(await refusal(), before ? undefined : 'stale_plan', 'until it is as it was')
    }
    await go(`jobs/${jid}`)
    await summary
      .getByText(/It cannot be applied: the plan is stale: files of the workdir have been edited/)
      .waitFor()
    t.equal(await apply.count(), 0)
    t.equal((await api.post(`/jobs/${jid}/apply`)).body.code, 'stale_plan')
  },
)

await t.test('a running plan does not say that it has no diffs', async (t) => {
  const gate = fleet.gate('plan')
  playbook({ name: 'slow', shell: gate.cmd, check_mode: false, changed_when: false })
  const jid = await api.submit('/playbook', request({ targets: ['web1'] }))
  await gate.reached()
  await go(`jobs/${jid}?tab=diffs`)
  await t.resolves(page.getByText('It has not ended, and has no diffs so far').waitFor())
  gate.open()
  await t.resolves(page.getByText('No step would change anything').waitFor())
})

await t.test('it lists steps that run only for real, and those that ran for real already', async (t) => {
  const onlyForReal = { copy: { content: 'x', dest: '~/unseen' }, when: 'not ansible_check_mode' }
  playbook(
    { name: 'later', ...onlyForReal },
    { name: 'each later', ...onlyForReal, loop: [1, 2] },
    { name: 'never', ...onlyForReal, when: 'false' },
    { name: 'eager', command: 'touch eager', check_mode: false },
    { name: 'reading', command: 'true', check_mode: false, changed_when: false },
  )
  const plan = await api.run('/playbook', request({ targets: ['web1'] }))
  t.strictSame([plan.unjudged_steps, fleet.has('web1/eager')], [['later', 'each later'], true])
  await go(`jobs/${plan.jid}?tab=diffs`)
  t.strictSame(
    await stepsIn(summary),
    ['not judged later', 'not judged each later', 'ran already eager'].map((step) => `${step} on web1`),
  )
  await t.resolves(page.getByText('it ran for real in this dry run').waitFor())
})

await t.test('a folded diff says how many changes it hides', async (t) => {
  playbook({ copy: { content: 'line\n'.repeat(60), dest: '~/long' } })
  await go(`jobs/${(await api.run('/playbook', request())).jid}?tab=diffs`)
  t.equal(await page.locator('button.more').textContent(), 'Show 39 more lines, 39 of them changed')
})

await t.test('with a host unreachable, it is offered for the others', async (t) => {
  fleet.write('playbooks/app.conf.j2', 'port = 1\n')
  playbook(TEMPLATE)
  const { jid } = await api.run('/playbook', request({ targets: ['web1', 'down'] }))
  t.match((await api.post(`/jobs/${jid}/apply`)).body, { code: 'wrong_phase', message: '"planned"' })
  await go(`jobs/${jid}`)
  await summary.getByText('It did not come to its end on down, so it is a plan only for web1.').waitFor()
  await page.getByRole('button', { name: 'Apply to the planned hosts' }).click()
  await page
    .getByRole('dialog', { name: 'Apply it on 1 host?' })
    .getByRole('button', { name: 'Apply it' })
    .click()
  const applier = await waitFor('its job', async () => (await api.job(jid)).applied_by)
  t.hasStrict(await api.ended(applier), { phase: 'done', hosts: { web1: 5, down: undefined } })
  t.strictSame([fleet.read('web1/app.conf'), fleet.read('web2/app.conf')], ['port = 1\n', 'port = 8080\n'])
  t.strictSame(faults, [])
})
