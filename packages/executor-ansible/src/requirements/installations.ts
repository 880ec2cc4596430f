// The directories of installed requirements. One is never changed, since jobs may be using it: it gets a successor.
import { existsSync, readdirSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { statIfThere } from '../project/fingerprint.js'

const DAY_MS = 86_400_000
const [UNUSED_MS, SUCCEEDED_MS] = [30 * DAY_MS, 2 * DAY_MS]

/** The first is named DIGEST, and its successors DIGEST-1 and so on. */
function partsOf(name: string): { digest?: string; number: number } {
  const [, digest, number = 0] = /^([\da-f]+)(?:-(\d+))?$/.exec(name) ?? []
  return { digest, number: Number(number) }
}

export function latestIn(home: string, digest: string): string | undefined {
  const [latest] = (existsSync(home) ? readdirSync(home) : [])
    .filter((name) => partsOf(name).digest === digest)
    .toSorted((a, b) => partsOf(b).number - partsOf(a).number)
  return latest && join(home, latest)
}

export function successorOf(directory: string): string {
  const { digest, number } = partsOf(basename(directory))
  return join(dirname(directory), `${digest}-${number + 1}`)
}

export async function removeUnused(home: string): Promise<void> {
  for (const path of readdirSync(home).map((name) => join(home, name))) {
    const stats = statIfThere(path)
    const { digest } = partsOf(basename(path))
    const keptMs = digest && latestIn(home, digest) !== path ? SUCCEEDED_MS : UNUSED_MS
    if (stats?.isDirectory() && Date.now() - stats.mtimeMs > keptMs)
      await rm(path, { recursive: true, force: true })
  }
}
