// What is typed into a form is what arrives, over real SSH. Its secrets go nowhere else.
import { Fleet } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { play } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ web: 3 })
t.teardown(() => fleet.close())
fleet.write('playbooks/keep.yml', play({ copy: { content: '{{ password }}', dest: '~/password' } }))
const printing = (targets, name, variables) => ({
  name,
  operate: 'execute',
  request: { targets, cmd: `printf %s "$TEXT" > ~/${name}`, ...variables },
})
writeRunbook(fleet, 'keys', {
  inputs: {
    login: {
      type: 'object',
      secret: true,
      properties: { user: { type: 'string' }, word: { type: 'string' } },
    },
    pem: { type: 'string', secret: true },
  },
  steps: [printing(['web1'], 'pem', { secret_vars: { TEXT: { $input: 'pem' } } })],
})
writeRunbook(fleet, 'greet', {
  inputs: {
    batch: { enum: [1, 2, 5, '5', null, 'all'] },
    count: { type: 'integer', maximum: 9, title: 'How many' },
    where: { type: 'array', hosts: 'web' },
    words: { type: 'string', default: 'say "hi"' },
  },
  steps: [printing({ $input: 'where' }, 'greeting', { env: { TEXT: { $input: 'words' } } })],
})
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const { page, faults, go } = await openConsole(await launchBrowser(t), exed)

const button = (name) => page.getByRole('button', { name, exact: true })
const field = (name) => page.getByLabel(name, { exact: true })
const link = (name) => page.getByRole('link', { name, exact: true })
const alert = (text) => page.getByRole('alert').getByText(text).waitFor()
const secrets = page.getByLabel('Secrets')
const dialog = page.getByRole('dialog')
async function confirmed() {
  await button('Run it').click()
  await page.getByRole('status').getByText('done').waitFor()
  return /jobs\/([\w-]+)/.exec(page.url())[1]
}
async function typeSecret(text) {
  if (!(await secrets.isVisible())) await page.getByText('More options').click()
  await secrets.fill(text)
}

await t.test('a secret belongs to one form, and is gone when that is sent', async (t) => {
  const form = (host) => `run?what=playbook&targets=${host}&f.playbook=keep.yml`
  async function run(host, password) {
    await go(form(host))
    await button('Run on 1 host').waitFor()
    t.equal(await secrets.inputValue(), '', 'a fresh form has none')
    await typeSecret(`password: ${password}`)
    t.notMatch(await page.locator('#curl').textContent(), password)
    await button('Run on 1 host').click()
    return confirmed()
  }
  const first = await run('web1', 'first-secret')
  await run('web3', 'second-secret')
  t.strictSame([fleet.read('web1/password'), fleet.read('web3/password')], ['first-secret', 'second-secret'])

  await page.goBack()
  await alert('Secrets: type the secret again')
  await typeSecret('password: unsent')
  await go(`run?again=${first}`)
  await page.waitForURL(/targets=web1/)
  await alert('Secrets: type the secret again')
  t.equal(await secrets.inputValue(), '', 'nor has "Run again"')

  await typeSecret('password: unsent')
  await go(form('db1'))
  await page.getByRole('complementary').getByText('db1', { exact: true }).waitFor()
  t.equal(await secrets.inputValue(), '', 'nor a form that a link opens over another')

  await typeSecret('password: unsent')
  const request = { targets: ['web1'], playbook: 'keep.yml', secret_vars: { password: 'stored' } }
  await exed.call('PUT', '/schedules/keep', { body: { cron: '@yearly', operate: 'playbook', request } })
  await go('schedules/form?edit=keep')
  await alert('Secrets: type the secret again')
  t.equal(await secrets.inputValue(), '', "nor a schedule's")

  await go(`jobs/${first}`)
  await button('Repeat with its secrets').click()
  t.match(await dialog.textContent(), 'It uses the inputs and secrets that admin gave')
  await page.keyboard.press('Escape')
})

await t.test('a secret object is hidden, and a key keeps its lines', async (t) => {
  const pem = '-----BEGIN KEY-----\nbGluZSBvbmU=\nbGluZSB0d28=\n-----END KEY-----\n'
  const masking = (name) => field(name).evaluate((box) => globalThis.getComputedStyle(box).webkitTextSecurity)
  await go('run?what=runbook:keys')
  await field('User').fill('hidden-user')
  await field('Word').fill('hidden-word')
  await page.keyboard.press('Enter')
  t.equal(await field('Word').inputValue(), 'hidden-word', 'Enter adds nothing to a password')
  await page.evaluate((text) => navigator.clipboard.writeText(text), pem)
  await field('Pem').press('ControlOrMeta+v')
  await page.getByText('4 lines').waitFor()
  t.strictSame([await masking('User'), await masking('Word'), await masking('Pem')], ['disc', 'disc', 'disc'])
  t.strictSame(await violationsOn(page), [])
  await button('Run').click()
  const shown = [page.url(), await dialog.textContent(), await page.locator('#curl').textContent()]
  t.notMatch(shown.join(), /hidden-|BEGIN/)
  await confirmed()
  t.equal(fleet.read('web1/pem'), pem)

  await link('Run again').click()
  await alert('Login: type the secret again')
  await field('Word').fill('anew')
  await alert('Pem: type the secret again')
})

await t.test('inputs are offered as declared, checked first, and confirmed with their hosts', async (t) => {
  await go('run?what=runbook:greet')
  await field('Batch').selectOption('5')
  t.strictSame(await field('Batch').locator('option').allTextContents(), [
    'choose',
    '1',
    '2',
    '5',
    '"5"',
    'all',
  ])
  t.equal(await field('Words').getAttribute('placeholder'), 'say "hi"')
  await page.getByRole('checkbox', { name: 'web2' }).check()
  t.equal(await field('Where').inputValue(), 'web2')
  await page.getByLabel('How many').fill('40')
  await button('Run').click()
  await alert('inputs.count must be <= 9')
  t.equal(await dialog.count(), 0, 'a refusal comes before the question')

  await page.getByLabel('How many').fill('4 ')
  await field('Where').fill('web[1,3]')
  await button('Run').click()
  await alert('write web1,web3')
  await field('Where').fill('web1, web3,')
  await button('Run').click()
  await dialog.getByText('on web[1,3]').waitFor()
  t.equal(
    (await dialog.locator('dt, dd').allTextContents()).join('|'),
    'Batch|5|How many|4|Where|web1, web3|Words|say "hi" (default)',
  )
  t.strictSame(await violationsOn(page), [])
  const { operate_args } = await exed.job(await confirmed())
  t.strictSame(operate_args.inputs, { batch: 5, count: 4, where: ['web1', 'web3'], words: 'say "hi"' })
  t.strictSame([fleet.read('web3/greeting'), fleet.has('web2/greeting')], ['say "hi"', false])
})

await t.test('switching the operation keeps what was typed, and hands no secret on', async (t) => {
  await go('run?what=playbook&targets=web1')
  await field('Playbook').fill('keep.yml')
  await page.getByLabel('Variables').fill('a: 1')
  await typeSecret('password: mine')
  await page.getByLabel('Operation').selectOption('deploy')
  await alert('Secrets: type the secret again')
  t.strictSame([await page.getByLabel('Variables').inputValue(), await secrets.inputValue()], ['a: 1', ''])
  await page.getByLabel('Operation').selectOption('playbook')
  t.strictSame(
    [await field('Playbook').inputValue(), await secrets.inputValue()],
    ['keep.yml', 'password: mine'],
  )
  t.strictSame(faults, [])
})
