/** A frame is its kind (1 byte), the id of its request (4), the length of its payload (4), and the payload. */
export const Kind = {
  stdout: 1,
  stderr: 2,
  exit: 3,
  pong: 4,
  start: 5,
  stop: 6,
  ping: 7,
  input: 8,
  /** To be kept under the frame's id; an empty one is to be dropped. */
  archive: 9,
  /** Done at once. If they fail, the helper passes over the next frame. */
  fileOps: 10,
} as const
export type Kind = (typeof Kind)[keyof typeof Kind]

export interface Frame {
  kind: Kind
  id: number
  payload: Buffer
}

const HEADER_BYTES = 9

export function encodeFrame(kind: Kind, id: number, ...parts: (string | Buffer)[]): Buffer {
  const frame = Buffer.concat([
    Buffer.alloc(HEADER_BYTES),
    ...parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)),
  ])
  frame.writeUInt8(kind, 0)
  frame.writeUInt32BE(id, 1)
  frame.writeUInt32BE(frame.length - HEADER_BYTES, 5)
  return frame
}

export class FrameError extends Error {}

/** Splits a stream into frames. The other end is a host, and is not trusted to be well-behaved. */
export class FrameParser {
  private chunks: Buffer[] = []
  private buffered = 0
  private needed = HEADER_BYTES

  constructor(private readonly longestPayload: number) {}

  *push(chunk: Buffer): Generator<Frame> {
    this.chunks.push(chunk)
    this.buffered += chunk.length
    while (this.buffered >= this.needed) {
      const data = this.chunks.length === 1 ? this.chunks[0]! : Buffer.concat(this.chunks)
      const [kind, length] = [data.readUInt8(0) as Kind, data.readUInt32BE(5)]
      if (kind < Kind.stdout || kind > Kind.fileOps)
        throw new FrameError(`a frame has the unknown kind ${kind}`)
      if (length > this.longestPayload) throw new FrameError(`a frame claims ${length} bytes`)
      const end = HEADER_BYTES + length
      const complete = data.length >= end
      const rest = complete ? data.subarray(end) : data
      this.chunks = rest.length > 0 ? [rest] : []
      this.buffered = rest.length
      this.needed = complete ? HEADER_BYTES : end
      if (complete) yield { kind, id: data.readUInt32BE(1), payload: data.subarray(HEADER_BYTES, end) }
    }
  }
}
