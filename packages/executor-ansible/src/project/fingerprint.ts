import { readdirSync, type Stats, statSync } from 'node:fs'
import { join } from 'node:path'

const DEEPEST = 8

export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** The files at or below a path, leaving out hidden ones and the directories named in `skip`. */
export function filesUnder(path: string, skip: readonly string[] = [], depth = 0): string[] {
  if (!statIfThere(path)?.isDirectory()) return [path]
  if (depth > DEEPEST) return []
  return readdirSync(path)
    .filter((name) => !name.startsWith('.') && !skip.includes(name))
    .flatMap((name) => filesUnder(join(path, name), skip, depth + 1))
}

/** Changes whenever one of the files is written, replaced, created or removed. */
export function fingerprint(files: readonly string[]): string {
  return files
    .map((file) => {
      const stats = statIfThere(file)
      return stats ? `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : file
    })
    .join('\n')
}
