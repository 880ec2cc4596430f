import { deepStrictEqual } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { encodeFrame, FrameError, FrameParser } from '../dist/frames.js'

const SEEDED = { seed: 20_260_101, numRuns: 2000 }
const frame = fc.record({
  kind: fc.integer({ min: 1, max: 7 }),
  id: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  payload: fc.uint8Array({ maxLength: 64 }).map((bytes) => Buffer.from(bytes)),
})
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 })
const encode = (frames) =>
  Buffer.concat(frames.map(({ kind, id, payload }) => encodeFrame(kind, id, payload)))

function parse(bytes, sizes) {
  const parser = new FrameParser(64)
  const frames = []
  try {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      for (const parsed of parser.push(bytes.subarray(at, (at += sizes[turn % sizes.length]))))
        frames.push(parsed)
    }
    return { frames }
  } catch (error) {
    if (error instanceof FrameError) return { frames, refused: true }
    throw error
  }
}

t.test('frames come out as they went in, wherever the stream is cut', async (t) => {
  const property = fc.property(fc.array(frame), cuts, (frames, sizes) => {
    deepStrictEqual(parse(encode(frames), sizes), { frames: frames.map((sent) => ({ ...sent })) })
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})

t.test('a damaged stream gives only frames that are in it, or a clean refusal', async (t) => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 })
  const property = fc.property(fc.array(frame, { minLength: 1 }), damage, cuts, (frames, flips, sizes) => {
    const bytes = encode(frames)
    for (const [at, value] of flips) bytes[at % bytes.length] = value
    const result = parse(bytes, sizes)
    deepStrictEqual(result, parse(bytes, [bytes.length]))
    const consumed = encode(result.frames)
    return (
      consumed.equals(bytes.subarray(0, consumed.length)) &&
      result.frames.every(({ payload }) => payload.length <= 64)
    )
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})
