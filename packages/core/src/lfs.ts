// The small files that Git LFS leaves in place of large ones. It is no part of the SDK.
import { lstat, readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import pMap from 'p-map'

const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([\da-f]{64})\r?\nsize (\d+)\s*$/
const FILES_AT_ONCE = 2

export interface Pointer {
  /** The SHA-256 of the real content. */
  oid: string
  size: number
}

export const mayBePointer = (bytes: number) => bytes > 100 && bytes < 1024

export function parsePointer(text: string): Pointer | undefined {
  const [, oid, size] = POINTER.exec(text) ?? []
  return oid ? { oid, size: Number(size) } : undefined
}

/** By their paths from it. A recursive readdir would follow links, and roles often have some that lead back up. */
export async function plainFilesIn(directory: string): Promise<string[]> {
  const files: string[] = []
  const folders = ['']
  for (const folder of folders) {
    for (const entry of await readdir(join(directory, folder), { withFileTypes: true }).catch(() => [])) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name))
      else if (entry.isFile()) files.push(join(folder, entry.name))
    }
  }
  return files
}

/** Those of a directory's files that are pointers. */
export async function pointersAmong(directory: string, paths: string[]): Promise<string[]> {
  const found: string[] = []
  await pMap(
    paths,
    async (path) => {
      const file = join(directory, path)
      const stats = await lstat(file).catch(() => undefined)
      if (!stats?.isFile() || !mayBePointer(stats.size)) return
      if (parsePointer(await readFile(file, 'latin1').catch(() => ''))) found.push(path)
    },
    { concurrency: FILES_AT_ONCE },
  )
  return found.toSorted()
}

/** As in "files/app.tar and 2 more are in Git LFS". */
export function inLfs([first, ...others]: string[]): string {
  return `${first} ${others.length > 0 ? `and ${others.length} more are` : 'is'} in Git LFS`
}
