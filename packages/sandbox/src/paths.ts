import { realpathSync, type Stats, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

export const isBelow = (path: string, directory: string) =>
  path !== directory && path.startsWith(directory === '/' ? '/' : `${directory}/`)

export const isWithin = (path: string, directory: string) => path === directory || isBelow(path, directory)

export const byDepth = (a: string, b: string) => a.split('/').length - b.split('/').length

/** With its links resolved, as far as it exists. */
export function realOf(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path === '/' ? path : join(realOf(dirname(path)), basename(path))
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** What the nearest of a path's ancestors, or the path itself, has in the map. */
export function nearestIn<T>(map: ReadonlyMap<string, T>, path: string): T | undefined {
  for (let at = path; ; at = dirname(at)) {
    if (map.has(at) || at === dirname(at)) return map.get(at)
  }
}
