import { createHash } from 'node:crypto'
import { encodeFrame, Kind } from './frames.js'

const MOST_BYTES = 8 * 2 ** 20

/** Which archives one helper holds. This end decides what it keeps and drops, so that it never lacks one. */
export class Archives {
  /** By their hashes, least recently used first. */
  private readonly held = new Map<string, { id: number; bytes: number }>()
  private bytes = 0
  private lastId = 0

  /** The archive's number at the helper, once these frames have reached it. */
  share(archive: Buffer): { id: number; frames: Buffer[] } {
    const hash = createHash('sha256').update(archive).digest('base64')
    const frames: Buffer[] = []
    let entry = this.held.get(hash)
    this.held.delete(hash)
    if (!entry) {
      entry = { id: ++this.lastId, bytes: archive.length }
      this.bytes += entry.bytes
      for (const [oldest, { id, bytes }] of this.held) {
        if (this.bytes <= MOST_BYTES) break
        this.held.delete(oldest)
        this.bytes -= bytes
        frames.push(encodeFrame(Kind.archive, id))
      }
      frames.push(encodeFrame(Kind.archive, entry.id, archive))
    }
    this.held.set(hash, entry)
    return { id: entry.id, frames }
  }
}
