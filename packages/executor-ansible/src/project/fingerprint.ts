import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '@exed/core'

const DEEPEST = 8

export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

export function contentOf(file: string): Buffer {
  try {
    return readFileSync(file)
  } catch {
    return Buffer.alloc(0)
  }
}

/** As well as it can be read, however it was saved. Empty if it cannot be. */
export function textOf(file: string): string {
  const bytes = contentOf(file)
  try {
    return decodeText(bytes).replaceAll('\r\n', '\n')
  } catch {
    return bytes.toString()
  }
}

/** The files at or below a path, leaving out hidden ones and the directories named in `skip`. */
export function filesUnder(path: string, skip: readonly string[] = [], depth = 0): string[] {
  if (!statIfThere(path)?.isDirectory()) return [path]
  if (depth > DEEPEST) return []
  return namesIn(path)
    .filter((name) => !name.startsWith('.') && !skip.includes(name))
    .flatMap((name) => filesUnder(join(path, name), skip, depth + 1))
}

function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory)
  } catch {
    // It is not this user's to read, or has just gone.
    return []
  }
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
