// Reading files that someone else wrote, and that may be devices, pipes or without end. It is no part of the SDK.
import {
  closeSync,
  constants,
  type Dir,
  type Dirent,
  fstatSync,
  opendirSync,
  openSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs'
import { isFenced, refuseLinkOut } from './fences.js'

export const MEBIBYTE = 2 ** 20
const CHUNK = 2 ** 16
/** The coarsest clock of a file system. */
const SETTLING_MS = 2000

/** What a path leads to, if that is nothing to read as a file. /dev/null is an empty file. */
export function specialKind(path: string, stats: Stats): string | undefined {
  if (stats.isFile()) return undefined
  if (stats.isDirectory()) return 'a directory'
  if (stats.isFIFO()) return 'a named pipe'
  if (stats.isSocket()) return 'a socket'
  return realpathSync(path) === '/dev/null' ? undefined : 'a device'
}

function assertFile(path: string, stats: Stats): void {
  const kind = specialKind(path, stats)
  if (kind) throw new Error(`it is ${kind}, not a file`)
}

/** Up to `most` bytes from the start of a file. It never waits for a writer. */
export function readStart(path: string, most: number): Buffer {
  // Also before it is opened, since to open a device may be to use it.
  refuseLinkOut(path)
  assertFile(path, statSync(path))
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY)
  try {
    refuseLinkOut(path, descriptor)
    const stats = fstatSync(descriptor)
    assertFile(path, stats)
    const chunks: Buffer[] = []
    // The size is only a hint: that of a file in /proc is 0.
    for (let left = most; left > 0;) {
      const chunk = Buffer.allocUnsafe(Math.min(left, stats.size || CHUNK))
      const length = readSync(descriptor, chunk)
      if (length === 0) break
      chunks.push(chunk.subarray(0, length))
      left -= length
    }
    return Buffer.concat(chunks)
  } finally {
    closeSync(descriptor)
  }
}

/** All of a file, unless it is over 1 MiB. */
export function readSmallFile(path: string): Buffer {
  const bytes = readStart(path, MEBIBYTE + 1)
  if (bytes.length > MEBIBYTE) throw new Error('it is over 1 MiB')
  return bytes
}

function openDirectory(path: string): Dir {
  const options = { bufferSize: 256 }
  if (!isFenced(path)) return opendirSync(path, options)
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_DIRECTORY)
  try {
    refuseLinkOut(path, descriptor)
    return opendirSync(`/proc/self/fd/${descriptor}`, options)
  } finally {
    closeSync(descriptor)
  }
}

/** One by one and in no order, so that a caller can give up on a directory of millions. */
export function* entriesOf(path: string): Generator<Dirent> {
  const directory = openDirectory(path)
  try {
    for (let entry = directory.readSync(); entry; entry = directory.readSync()) yield entry
  } finally {
    directory.closeSync()
  }
}

/** The same for as long as a file is. A file that was just written has none: a second edit could bear the same times. */
export function stampOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string | undefined {
  return Date.now() - ctimeMs < SETTLING_MS ? undefined : `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`
}
