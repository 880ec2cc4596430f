import { inspectCheckout } from '@exed/git'
import { Sandbox } from '@exed/testkit'
import t from 'tap'
import { Repository } from '../../../test/support/repository.js'
import { WorkdirDigest } from '../dist/workdir-digest.js'

await t.test('what git tracks in a submodule counts, and a log there does not', async (t) => {
  const box = new Sandbox()
  t.teardown(() => box.close())
  const hosts = await Repository.create(box, 'hosts', { 'hosts.ini': 'web1' })
  const second = await hosts.commit({ 'hosts.ini': 'web2' })
  const site = await Repository.create(box, 'site', { 'site.yml': '[]' })
  await site.git('submodule', 'add', '-q', hosts.url, 'inventory')
  await site.commit()
  const digest = async () => new WorkdirDigest(site.url, []).of(await inspectCheckout(site.url, []))

  const planned = await digest()
  box.write('site/inventory/run.log', 'noise')
  t.equal(await digest(), planned, 'a log')
  box.write('site/inventory/hosts.ini', 'db1')
  t.not(await digest(), planned, 'an edit')
  box.write('site/inventory/hosts.ini', 'web2')
  await site.git('-C', 'inventory', 'checkout', '-q', hosts.first)
  t.not(await digest(), planned, 'another commit')
  await site.git('-C', 'inventory', 'checkout', '-q', second)
  t.equal(await digest(), planned, 'as it was')
})
