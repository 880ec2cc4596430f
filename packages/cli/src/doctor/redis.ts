import type { Config } from '@exed/config'
import type { Finding } from '@exed/core'
import { silentLog } from '@exed/runtime'
import { openStore, redisAddress, Refusal } from '@exed/store'
import { findRedisServer } from '../server/embedded-redis.js'
import { failure, ok, warning } from './findings.js'
import { examineHistory } from './history.js'

export async function* examineRedis(config: Config): AsyncGenerator<Finding> {
  const { runner } = config
  // With no redis_url, "exed up" has its own Redis and the other commands use the default one.
  const candidates = runner.redis_url ? [runner.redis_url] : ['embedded', undefined]
  let problem: unknown
  for (const url of candidates) {
    const store = openStore(redisAddress({ ...runner, redis_url: url }), silentLog)
    try {
      await store.tried
      const limits = await store.health.check()
      const alive = (await store.workers()).filter((worker) => worker.alive)
      const { address, evictionPolicy } = store.connection
      yield ok('redis', address.label)
      for (const text of limits) yield warning('redis', text.split('; ')[0]!, text.split('; ')[1]!)
      if (evictionPolicy) {
        yield warning(
          'redis',
          `maxmemory-policy ${evictionPolicy} can drop jobs and locks`,
          'set it to noeviction',
        )
      }
      yield* examineHistory(config, store)
      return yield alive.length > 0
        ? ok('workers', `${alive.length} running`)
        : failure('workers', 'none is running, so jobs wait', 'start one with "exed worker"')
    } catch (error) {
      if (error instanceof Refusal) return yield failure('redis', error, error.remedy)
      problem = error
    } finally {
      store.close()
    }
  }
  yield* examineHistory(config)
  if (!candidates.includes('embedded'))
    yield failure('redis', problem, 'start Redis, or correct [runner] redis_url')
  else if (findRedisServer())
    yield warning('redis', 'no Redis and no worker is running yet', 'start both with "exed up"')
  else
    yield failure(
      'redis',
      'redis-server is not installed',
      'install it, as with "apt-get install redis-server"',
    )
}
