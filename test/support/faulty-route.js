import { connect, createServer } from 'node:net'
import { waitFor } from '../../packages/testkit/dist/index.js'

/** A way to Redis on which connections can be made to fall silent, or to wait. */
export function faultyRoute(t, fleet, redis) {
  const route = {
    conf: { runner: { redis_url: `unix://${fleet.path('route')}` } },
    drops: () => false,
    /** May return a promise, until which that connection's requests wait. */
    delays: () => undefined,
  }
  const server = createServer((client) => {
    const upstream = connect(redis.socket)
    let dead = false
    for (const [from, to, direction] of [
      [client, upstream, 'request'],
      [upstream, client, 'reply'],
    ]) {
      from.on('data', (data) => {
        // TCP loses no bytes from the middle: a connection that has lost some is dead.
        dead ||= route.drops(direction, data.toString(), client)
        if (dead) return
        const delay = direction === 'request' && route.delays(data.toString())
        if (!delay) return void to.write(data)
        from.pause()
        void delay.then(() => to.write(data, () => from.resume()))
      })
      from.on('error', () => {}).on('close', () => to.destroy())
    }
  }).listen(fleet.path('route'))
  t.teardown(() => void server.close())
  return route
}

export const usable = (api) =>
  waitFor('Redis to be usable', async () => (await api.get('/readyz')).status === 200)
