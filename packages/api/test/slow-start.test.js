import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { fileURLToPath } from 'node:url'
import t from 'tap'
import { scripted, scriptedFleet } from './helpers.js'

const SLOW = fileURLToPath(new URL('../../../test/support/slow-libraries.cjs', import.meta.url))

/** The address of a relay that delays Redis's answers, so that a command is under way when the loading blocks. */
async function distant(t, fleet, redis) {
  const relay = createServer((client) => {
    const server = connect(redis.socket)
    client.pipe(server)
    server.on('data', (data) => setTimeout(() => client.write(data), 200))
    for (const end of [client, server])
      end.on('error', () => {}).on('close', () => [client, server].forEach((each) => each.destroy()))
  })
  await once(relay.listen(fleet.path('relay')), 'listening')
  t.teardown(() => void relay.close())
  return `unix://${fleet.path('relay')}`
}

t.test('a server that is slow to load does not take its own delay for an outage of Redis', async (t) => {
  const { fleet, redis } = await scriptedFleet(t)
  fleet.conf.runner.redis_url = await distant(t, fleet, redis)
  const spawn = fleet.spawn.bind(fleet)
  fleet.spawn = (argv, options) => spawn([process.execPath, '--require', SLOW, ...argv], options)
  const exed = await fleet.start()

  t.equal((await exed.run('/deploy', scripted({}))).phase, 'done')
  t.match(exed.child.stderr, /slow: fastify/)
  t.match(exed.child.stderr, /slow: bullmq/)
  t.notMatch(exed.child.stdout, /is not usable/)
})
