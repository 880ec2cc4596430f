import { freePort, waitFor } from '@exed/testkit'
import t from 'tap'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
fleet.conf.api = { listen_port: await freePort() }
const conf = fleet.configure()
const health = () => fleet.exed(['health', '-c', conf])

await t.test(
  'it asks the API if one listens, and otherwise Redis for a worker of this machine',
  async (t) => {
    t.match(await health(), { code: 1, stderr: /no API listens on port \d+, and no worker of \S+ is alive/ })
    await fleet.start('worker')
    await waitFor('the worker to report', async () => (await health()).code === 0)
    t.equal((await health()).stdout, 'the worker is alive\n')

    const api = await fleet.start('api')
    t.match(await health(), { code: 0, stdout: 'the API is ready' })
    await redis.child.destroy()
    t.match(await health(), { code: 1, stderr: /the API is not ready: .*redis_unavailable/ })
    await api.child.destroy()
    t.match(await health(), { code: 1, stderr: 'Redis cannot be asked for a worker' })
  },
)
