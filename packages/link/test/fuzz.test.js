import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { holds } from '../../../test/support/fuzz.js'
import { encodeFrame, FrameError, FrameParser, Kind } from '../dist/frames.js'

t.test('frames that are noise give frames of a bounded size, or a refusal', async (t) => {
  const chunk = fc.oneof(
    fc.uint8Array({ maxLength: 20 }),
    fc.tuple(fc.nat(12), fc.string()).map(([kind, text]) => encodeFrame(kind, 1, text)),
  )
  holds(t, fc.array(chunk), (chunks) => {
    const parser = new FrameParser(8)
    try {
      for (const bytes of chunks)
        for (const { kind, payload } of parser.push(Buffer.from(bytes)))
          assert.ok(Object.values(Kind).includes(kind) && payload.length <= 8)
    } catch (error) {
      if (!(error instanceof FrameError)) throw error
    }
  })
})
