import { Sandbox } from '@exed/testkit'
import t from 'tap'
import { listingOf } from '../dist/ssh-answers.js'

const box = new Sandbox()
t.teardown(() => box.close())
const ssh = box.write('ssh', `#!/bin/sh\necho >> ${box.path('asked')}\nexec ssh "$@"\n`, 0o755)

/** The value for each host, and how often ssh was asked for them. */
async function ask(config, name, hosts, optionsFor = () => []) {
  box.write('asked', '')
  const argvOf = (host) => [ssh, '-F', config, ...optionsFor(host), host]
  const listings = await Promise.all(hosts.map((host) => listingOf(argvOf(host), { env: process.env })))
  return [listings.map((listing) => listing[name]), box.read('asked').length]
}

await t.test('one answer serves all hosts, until a file changes', async (t) => {
  box.write('one.d/ports', 'Host a\n  Port 2\n# ServerAliveInterval 1\n')
  const config = box.write('one', `Include ${box.path('one.d')}/*\n`)
  const intervals = () => ask(config, 'serveraliveinterval', ['a', 'b', 'c'])
  t.strictSame(await intervals(), [['0', '0', '0'], 1])
  t.strictSame(await intervals(), [['0', '0', '0'], 0])

  box.write('one.d/patient', 'Host b\n  serverAliveInterval = 7\n')
  t.strictSame(await intervals(), [['0', '7', '0'], 4], 'a new file that tells hosts apart')
  t.strictSame(await intervals(), [['0', '7', '0'], 0])
  box.write('one.d/patient', 'Host c\n  ServerAliveInterval 90\n')
  t.strictSame((await intervals())[0], ['0', '0', '90'], 'an edit')
})

await t.test('a setting that implies an interval for one host gives it to no other', async (t) => {
  const config = box.write('batch', 'Host a\n  BatchMode yes\n')
  t.equal((await ask(config, 'serveraliveinterval', ['a', 'b']))[0][1], '0')
})

await t.test('each host keeps its own control path', async (t) => {
  const config = box.write('two', '')
  const paths = (optionsFor) => ask(config, 'controlpath', ['a', 'b'], optionsFor)
  t.strictSame(await paths((host) => ['-o', `ControlPath="/cp/${host}"`]), [['/cp/a', '/cp/b'], 1])
  t.strictSame((await paths(() => ['-o', 'ControlPath=/by/%h']))[0], ['/by/a', '/by/b'])
  t.strictSame((await paths((host) => ['-S', '/first', '-o', `ControlPath=/${host}`]))[0], [
    '/first',
    '/first',
  ])
  t.strictSame(await paths(), [[undefined, undefined], 0])
})

await t.test('nothing is kept that rests on a command', async (t) => {
  const config = box.write('three', `Match exec "test -e ${box.path('away')}"\n  ServerAliveInterval 3\n`)
  t.strictSame((await ask(config, 'serveraliveinterval', ['a']))[0], ['0'])
  box.write('away', '')
  t.strictSame((await ask(config, 'serveraliveinterval', ['a']))[0], ['3'])
})
