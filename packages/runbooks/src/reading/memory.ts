// What was made of a project's runbooks, kept until their files change.
import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { basename } from 'node:path'
import { decodeText, ExedError } from '@exed/core'
import { refuseLinkOut } from '@exed/core/fences'
import { MEBIBYTE, readSmallFile, stampOf } from '@exed/core/files'
import type { Tasks } from './protocol.js'

export type Reading = Tasks['parse']['result']

const MOST_KEPT = 32 * MEBIBYTE

interface Kept {
  stamp?: string
  digest: string
  reading: Promise<Reading>
  size: number
}

/** By the name of the file and not by its path, since the next commit's tree has mostly the same ones. */
export class Memory {
  private readonly kept = new Map<string, Kept>()
  private size = 0

  constructor(private readonly parse: (text: string) => Promise<Reading>) {}

  /** Of the file as it is now. */
  read(path: string): Promise<Reading> {
    const file = basename(path)
    const last = this.kept.get(file)
    refuseLinkOut(path)
    const stamp = stampOf(statSync(path))
    if (stamp && last?.stamp === stamp) return last.reading
    const bytes = readSmallFile(path)
    const digest = createHash('sha256').update(bytes).digest('base64')
    if (last?.digest !== digest)
      return this.keep(file, { stamp, digest, reading: this.parse(decodeText(bytes)), size: 0 })
    last.stamp = stamp
    return last.reading
  }

  keepOnly(files: ReadonlySet<string>): void {
    for (const file of this.kept.keys()) if (!files.has(file)) this.drop(file)
  }

  private async keep(file: string, kept: Kept): Promise<Reading> {
    this.drop(file)
    this.kept.set(file, kept)
    const isStillKept = () => this.kept.get(file) === kept
    try {
      const reading = await kept.reading
      if (isStillKept()) this.size += kept.size = reading.json.length
      if (this.size > MOST_KEPT) this.drop(file)
      return reading
    } catch (error) {
      // A broken file is remembered too, since it may have been the slowest.
      const isBroken = ExedError.is(error) && error.code === 'bad_parameter'
      if (!isBroken && isStillKept()) this.drop(file)
      throw error
    }
  }

  private drop(file: string): void {
    this.size -= this.kept.get(file)?.size ?? 0
    this.kept.delete(file)
  }
}
