import { type Stats, statSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText, sniffEncoding } from '@exed/core'
import { leadsOut } from '@exed/core/fences'
import { entriesOf, MEBIBYTE, readStart, specialKind } from '@exed/core/files'

const DEEPEST = 8
/** For a walk that is made at each request. */
const MOST_ENTRIES = 20_000

/** What lies behind a link out of a sandbox is not there. */
export function statIfThere(path: string): Stats | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats && !leadsOut(path) ? stats : undefined
  } catch {
    return undefined
  }
}

export const exists = (path: string) => statIfThere(path) !== undefined

/** Of a large file, only its first lines. Empty for a device, a pipe, or what cannot be read. */
export function contentOf(file: string, most = MEBIBYTE): Buffer {
  try {
    const bytes = readStart(file, most)
    const isCutUtf8 = bytes.length === most && sniffEncoding(bytes) === 'utf-8'
    return isCutUtf8 ? bytes.subarray(0, bytes.lastIndexOf('\n') + 1 || most) : bytes
  } catch {
    return Buffer.alloc(0)
  }
}

/** As well as it can be read, however it was saved. Empty if it cannot be. */
export function textOf(file: string, most?: number): string {
  const bytes = contentOf(file, most)
  try {
    return decodeText(bytes).replaceAll('\r\n', '\n')
  } catch {
    return bytes.toString()
  }
}

export interface Found {
  path: string
  isDirectory: boolean
}

/** What is at or below a path, in no order, but for hidden files and the names in `skip`. Throws after `most`. */
export function* walk(
  top: string,
  skip: readonly string[],
  most: number,
  deepest = DEEPEST,
): Generator<Found> {
  let count = 0
  function* below(path: string, above: string[]): Generator<Found> {
    const stats = statIfThere(path)
    yield { path, isDirectory: stats?.isDirectory() ?? false }
    const id = `${stats?.dev} ${stats?.ino}`
    // A link may lead back up.
    if (!stats?.isDirectory() || above.length > deepest || above.includes(id)) return
    for (const entry of readableEntries(path)) {
      if (++count > most) throw new Error(`${top} has more than ${most} files under it`)
      if (entry.name.startsWith('.') || skip.includes(entry.name)) continue
      if (entry.isFile()) yield { path: join(path, entry.name), isDirectory: false }
      else yield* below(join(path, entry.name), [...above, id])
    }
  }
  yield* below(top, [])
}

function* readableEntries(directory: string): ReturnType<typeof entriesOf> {
  try {
    yield* entriesOf(directory)
  } catch {
    // It is not this user's to read, or has just gone.
  }
}

/** The files at or below a path, leaving out hidden ones and the directories named in `skip`. */
export function filesUnder(path: string, skip: readonly string[] = []): string[] {
  // By their parts, so that a directory's files stand where its name does.
  return [...walk(path, skip, MOST_ENTRIES)]
    .flatMap((found) => (found.isDirectory ? [] : found.path.replaceAll('/', '\0')))
    .toSorted()
    .map((file) => file.replaceAll('\0', '/'))
}

/** Ansible would wait on a pipe for ever, and read from a device until the machine has no memory left. */
export function refuseSpecialFiles(files: readonly string[]): void {
  for (const file of files) {
    const stats = statIfThere(file)
    const kind = stats && !stats.isDirectory() && specialKind(file, stats)
    if (kind) throw new Error(`${file} is ${kind}, not a file`)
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
