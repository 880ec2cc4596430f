import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** All that a test's Redis has ever stored, from its append-only files. */
export async function everStored(redis) {
  const directory = join((await redis.command('config', 'get', 'dir')).split('\n')[1], 'appendonlydir')
  return readdirSync(directory)
    .map((file) => readFileSync(join(directory, file), 'utf8'))
    .join()
}
