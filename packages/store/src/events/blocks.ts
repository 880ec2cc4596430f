// A packed block is one page of a job's events, a line each, compressed with Brotli.
import { promisify } from 'node:util'
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib'

export interface StoredEvent {
  id: number
  type: 'entry' | 'output' | 'note'
  host: string
  /** JSON text. */
  data: string
  /** When it happened, in Unix milliseconds. */
  at: number
}

const compress = promisify(brotliCompress)
// Higher qualities take many times as long for a few per cent.
const QUALITY = 5

export function packBlock(events: StoredEvent[]): Promise<Buffer> {
  const text = events
    .map(({ type, host, at, data }) => `${type}\t${JSON.stringify(host)}\t${at}\t${data}`)
    .join('\n')
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: QUALITY,
    [constants.BROTLI_PARAM_SIZE_HINT]: text.length,
  }
  return compress(text, { params })
}

export function unpackBlock(block: Buffer, firstId: number): StoredEvent[] {
  return brotliDecompressSync(block)
    .toString()
    .split('\n')
    .map((line, index) => {
      // JSON has no bare tabs or line ends.
      const [type, host, at, data] = line.split('\t')
      return { id: firstId + index, type, host: JSON.parse(host!), at: Number(at), data } as StoredEvent
    })
}
