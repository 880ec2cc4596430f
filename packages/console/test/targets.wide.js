// The hosts that a form or a command runs on are those that its user meant.
import { foldHosts } from '@exed/client/format'
import t from 'tap'
import { launchBrowser, openConsole } from '../../../test/support/browser.js'
import { saying } from '../../../test/support/repository.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const others = 'db10\nn1.eu\nn2.eu\nn08.us\nn09.us\nn10.us\n'
fleet.write('inventory', `${others}[web]\nweb1\nweb2\n[db]\ndb1\ndb2\ndb3\n`)
fleet.write('playbooks/hello.yml', saying('hello'))
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const holder = async (name, limits) =>
  (await exed.post('/tokens', { name, role: 'operator', ...limits })).body.token
const cli = (args, own = token) => fleet.exed(args, { env: { EXED_URL: exed.url, EXED_TOKEN: own } })
const browser = await launchBrowser(t)
const { page, go } = await openConsole(browser, exed)
const preview = page.getByRole('complementary')

await t.test('a list as it is printed selects the same hosts, or is refused with their names', async (t) => {
  await go('run?targets=db')
  await page.getByLabel('Hosts').fill(await preview.getByText('db[1-3]').textContent())
  await preview.getByRole('alert').getByText('write db1,db2,db3').waitFor()
  t.ok(await page.getByRole('button', { name: 'Run', exact: true }).isDisabled())

  for (const hosts of [
    ['db1', 'db3'],
    ['db1', 'db2', 'db10'],
    ['n08.us', 'n09.us', 'n10.us'],
  ]) {
    const { status, body } = await exed.post('/execute', {
      targets: [`web1, ${foldHosts(hosts)}`],
      cmd: 'true',
    })
    t.match([status, body.message], [400, `write ${hosts.join()}`])
  }
  const selected = async (pattern) => (await exed.get('/targets', { pattern })).body
  t.strictSame(await selected(foldHosts(['n1.eu', 'n2.eu', 'db1'])), ['db1', 'n1.eu', 'n2.eu'])
  t.match((await selected('db:!db[1-2]')).message, 'write !db1,!db2')
  t.match((await selected('db[1-500]')).message, 'write db1,db2,db3,…,db500 in full')
  t.match(
    (await exed.post('/tokens', { name: 'x', role: 'viewer', hosts: 'db[1-3]' })).body.message,
    'write db1',
  )
  t.match(await cli(['run', 'db[1-3]', 'true']), { code: 1, stderr: 'write db1,db2,db3' })
  t.strictSame((await exed.get('/jobs')).body, [])

  for (const [pattern, hosts] of Object.entries({
    'db[0]': 'db1',
    'db[-1]': 'db3',
    'db[0:1]': 'db1,db2',
    'web[1-9]*': 'web1,web2',
    '~db[2-3]': 'db2,db3',
  }))
    t.equal((await selected(pattern)).join(), hosts, pattern)
})

await t.test('an exclusion or an intersection that matches nothing is warned of', async (t) => {
  await go('run?targets=db:!bd2&f.cmd=true')
  await preview.getByText('"bd2" matches no host').waitFor()
  await page.getByRole('button', { name: 'Run on 3 hosts' }).click()
  await page.getByRole('dialog').getByText('"bd2" matches no host').waitFor()
  await page.getByRole('button', { name: 'Back' }).click()
  await go('hosts?pattern=!bd2')
  await page.getByText('"bd2" matches no host').waitFor()

  t.match((await cli(['hosts', 'db:&wbe'])).stderr, 'warning: "wbe" matches no host')
  const put = await cli(['schedules', 'put', 'x', '@yearly', 'ping', 'db:!bd2'])
  t.match(put.stderr, 'warning: "bd2" matches no host')

  const confined = exed.as(await holder('dba', { hosts: 'db:!db3' }))
  const warnings = async (pattern) =>
    (await confined.run('/execute', { targets: [pattern], cmd: 'true' })).warnings
  t.strictSame(await warnings('db:!db3'), [])
  for (const name of ['bd2', 'web1']) {
    const expected = `"${name}" matches none of your hosts, in the pattern "db1:!${name}"`
    t.strictSame(await warnings(`db1:!${name}`), [expected], 'which does not tell whether the name exists')
  }
})

await t.test('"Run on these" offers a confined token only what it may run', async (t) => {
  const own = await openConsole(browser, exed.as(await holder('webs', { hosts: 'web', allow: ['playbook'] })))
  await own.go('hosts?pattern=*1')
  await own.page.getByRole('link', { name: 'Run on these' }).click()
  await own.page.getByLabel('Playbook', { exact: true }).fill('hello.yml')
  await own.page.getByRole('button', { name: 'Run on 1 host' }).click()
  t.match(await own.page.locator('#curl').textContent(), '"targets":["web1"]')
  await own.page.getByRole('button', { name: 'Run it' }).click()
  await own.page.getByRole('status').getByText('done').waitFor()

  const books = await openConsole(browser, exed.as(await holder('books', { allow: ['runbook'] })))
  await books.go('hosts')
  await books.page.getByRole('link', { name: 'web1' }).waitFor()
  t.equal(await books.page.getByRole('link', { name: 'Run on these' }).count(), 0)
})
