import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Fleet } from '@exed/testkit'

await test('example-task reports each host, and fails one that is over the limit', async (t) => {
  const fleet = await Fleet.create({ local: true })
  t.after(() => fleet.close())
  fleet.addPlugin(new URL('.', import.meta.url))
  const exed = await fleet.start()
  const run = (taskopts) => exed.run('/tasks', { targets: ['web'], tasktype: 'example-task', taskopts })

  const job = await run({})
  assert.deepEqual(job.hosts, { web1: 1, web2: 1 })
  assert.match(job.return_data.web1.at(-1).return_data, /^\d+% used$/)
  assert.equal((await run({ limit: -1 })).phase, 'failed')
})
