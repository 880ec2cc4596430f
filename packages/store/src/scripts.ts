import { readdirSync, readFileSync } from 'node:fs'
import { LEASE } from '@exed/core/lease'
import type { RedisOptions } from 'ioredis'

const LUA_DIRECTORY = new URL('../lua/', import.meta.url)

/** Each file becomes the command `exed_NAME`, with the prelude before it. */
export function readScripts(): RedisOptions['scripts'] {
  const read = (file: string) => readFileSync(new URL(file, LUA_DIRECTORY), 'utf8')
  const prelude = ['', '-plans', '-notices', '-ending', '-slices']
    .map((part) => read(`prelude${part}.lua`))
    .join('')
  const lease = `local LEASE_MS = ${LEASE.ms}\n`
  return Object.fromEntries(
    readdirSync(LUA_DIRECTORY)
      .filter((file) => !file.startsWith('prelude'))
      .map((file) => [
        `exed_${file.replace('.lua', '')}`,
        { lua: lease + prelude + read(file), numberOfKeys: 0 },
      ]),
  )
}
