// Records what this version stores, for test/formats.test.js: node test/support/record-format.js N
// Run it once for a new format version. The records of earlier versions never change.
import { writeFileSync } from 'node:fs'
import { silentLog } from '../../packages/runtime/dist/index.js'
import { openStore } from '../../packages/store/dist/index.js'
import { scripted, scriptedFleet } from './scripted.js'
import { createRepository } from './web-app.js'

const { fleet, redis } = await scriptedFleet({ teardown() {} })
fleet.conf.auth = { secret_key: 'k'.repeat(32) }
const token = await fleet.token('recorded', 'admin', '--hosts', 'web')
const exed = (await fleet.start()).as(token)

const ended = await exed.run('/deploy', scripted({ steps: 2, fail: ['web2'] }, { targets: ['web'] }))
const queued = await exed.submit('/execute', {
  targets: ['web1'],
  cmd: 'echo ${#KEY}',
  secret_vars: { KEY: 'sealed' },
  pool: 'later',
})
await exed.call('PUT', '/schedules/yearly', {
  body: { cron: '0 3 1 1 *', operate: 'ping', request: { targets: ['web'] } },
})

const repository = await createRepository(fleet)
const commits = []
for (const revision of ['v1', 'v2']) {
  commits.push(await repository.commit(revision))
  const extra_opts = { giturl: repository.url, path: 'app' }
  const { jid } = await exed.run('/release', {
    targets: ['web1'],
    appname: 'app',
    revision,
    extra_opts,
    executor: 'ansible',
  })
  // Their requests name this machine's paths.
  await exed.call('DELETE', `/jobs/${jid}`)
}
await exed.child.stop()

const store = openStore({ options: { path: redis.socket }, label: '' }, silentLog)
await store.connection.tried
const client = store.connection.redis
const WRITERS = {
  string: async (key) => [['SET', key, await client.get(key)]],
  hash: async (key) => [['HSET', key, ...Object.entries(await client.hgetall(key)).flat()]],
  set: async (key) => [['SADD', key, ...(await client.smembers(key))]],
  zset: async (key) => [['ZADD', key, ...(await client.zrange(key, 0, -1, 'WITHSCORES')).toReversed()]],
  stream: async (key) =>
    (await client.xrange(key, '-', '+')).map(([id, fields]) => ['XADD', key, id, ...fields]),
}
const commands = []
for (const key of (await client.keys('exed:*')).filter((name) => !/^exed:(bull|audit:)/.test(name))) {
  commands.push(
    ...(await WRITERS[await client.type(key)](key)).filter((command) => !command.join().includes(fleet.dir)),
  )
}
store.close()

const history = fleet.read('web1/app/.exed/history')
const ids = history
  .trim()
  .split('\n')
  .map((line) => line.split(' ')[1])
const files = ['format', 'history', ...ids.map((id) => `releases/${id}`)].map(
  (name) => `web1/app/.exed/${name}`,
)
const record = {
  token,
  ended,
  queued,
  commits,
  ids,
  files: Object.fromEntries(['tokens.json', ...files].map((name) => [name, fleet.read(name)])),
  commands,
}
writeFileSync(new URL(`../formats/${process.argv[2]}.json`, import.meta.url), JSON.stringify(record))
await fleet.close()
