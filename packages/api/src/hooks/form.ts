const FIELD = 'payload='
const [PERCENT, PLUS, SPACE] = Buffer.from('%+ ')
const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
)

/** Reads the value of a form whose one field is "payload". Piece by piece, which URLSearchParams cannot do. */
export class FormReader {
  private unread: Buffer = Buffer.alloc(0)
  private toSkip = FIELD.length

  take(piece: Buffer): Buffer {
    const bytes = Buffer.concat([this.unread, piece.subarray(this.toSkip)])
    this.toSkip = Math.max(0, this.toSkip - piece.length)
    let [from, to] = [0, 0]
    // The value is never longer than its spelling, so it is written over that.
    while (from < bytes.length) {
      let byte = bytes[from]!
      if (byte === PERCENT) {
        if (from + 2 >= bytes.length) break
        const value = (HEX_VALUES[bytes[from + 1]!]! << 4) | HEX_VALUES[bytes[from + 2]!]!
        if (value >= 0) {
          byte = value
          from += 2
        }
      } else if (byte === PLUS) byte = SPACE!
      bytes[to++] = byte
      from++
    }
    this.unread = bytes.subarray(from)
    return bytes.subarray(0, to)
  }
}
