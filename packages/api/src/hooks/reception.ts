import { randomUUID } from 'node:crypto'
import { type FileHandle, mkdir, open, unlink } from 'node:fs/promises'
import type { IncomingMessage } from 'node:http'
import { join } from 'node:path'
import type { Config, Hook } from '@exed/config'
import { ExedError } from '@exed/core'
import { MEBIBYTE } from '@exed/core/files'
import { FormReader } from './form.js'
import { saysForm, Verifier } from './signatures.js'

/** GitHub sends up to this. A form may spell each byte with three. */
const LARGEST_PAYLOAD = 25 * MEBIBYTE
/** For all the bodies that are arriving, which anyone may send. */
const [MOST_IN_MEMORY, MOST_ON_DISK] = [16 * MEBIBYTE, 512 * MEBIBYTE]

/** Reads the bodies of deliveries. A large one waits on disk until its signature is known to be right. */
export class Reception {
  private readonly held = { inMemory: 0, onDisk: 0 }

  constructor(private readonly config: Config) {}

  /** Throws unless the sender knows the hook's secret. */
  async read(hook: Hook, request: IncomingMessage): Promise<{ delivery: string; body: Buffer }> {
    const { max_body } = this.config.limits
    const verifier = new Verifier(hook, request.headers)
    const largest = Math.max(max_body, LARGEST_PAYLOAD * (saysForm(request.headers) ? 3 : 1))
    const pieces: Buffer[] = []
    const own = { inMemory: 0, onDisk: 0 }
    let file: FileHandle | undefined
    try {
      refuseOver(largest, Number(request.headers['content-length']))
      for await (const piece of piecesOf(request)) {
        refuseOver(largest, own.inMemory + own.onDisk + piece.length)
        verifier.take(piece)
        const fits = !file && own.inMemory + piece.length <= max_body && this.held.inMemory < MOST_IN_MEMORY
        const place = fits ? 'inMemory' : 'onDisk'
        own[place] += piece.length
        this.held[place] += piece.length
        if (fits) pieces.push(piece)
        else if (this.held.onDisk > MOST_ON_DISK)
          throw new ExedError('too_busy', 'too many large deliveries are arriving at once')
        else await (file ??= await this.namelessFile()).writeFile(piece)
      }
      const { delivery, isOfValue } = verifier.finish()
      const body = Buffer.concat(pieces, own.inMemory + own.onDisk)
      await file?.read(body, own.inMemory, own.onDisk, 0)
      return { delivery, body: isOfValue ? new FormReader().take(body) : body }
    } finally {
      this.held.inMemory -= own.inMemory
      this.held.onDisk -= own.onDisk
      // A sender that is still writing would not read the refusal.
      request.resume()
      await file?.close()
    }
  }

  /** Not among the temporary files, which are often in memory. It is gone once it is closed, however that comes. */
  private async namelessFile(): Promise<FileHandle> {
    const { data_dir } = this.config.runner
    await mkdir(data_dir, { recursive: true, mode: 0o700 })
    const path = join(data_dir, `delivery-${randomUUID()}`)
    const file = await open(path, 'wx+', 0o600)
    await unlink(path)
    return file
  }
}

function refuseOver(largest: number, bytes: number): void {
  if (bytes > largest)
    throw new ExedError('too_large', `the body is over ${largest} bytes, the limit for a hook`)
}

async function* piecesOf(request: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    yield* request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>
  } catch {
    throw new ExedError('bad_request', 'the body broke off')
  }
}
