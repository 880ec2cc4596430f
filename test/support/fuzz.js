// For the parsers that we wrote: input that is nearly right, and noise. EXED_FUZZ_RUNS makes it long.
import fc from 'fast-check'

const RUNS = {
  seed: Number(process.env.EXED_SEED ?? 13),
  numRuns: Number(process.env.EXED_FUZZ_RUNS ?? 1000),
}
export const holds = (t, ...property) => t.doesNotThrow(() => fc.assert(fc.property(...property), RUNS))
const noise = fc.string({ unit: 'binary', maxLength: 3 })

/** A text with a few pieces put in, or put in place of others. */
export const damaged = (texts, pieces) =>
  fc
    .tuple(
      texts,
      fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constantFrom('', ...pieces), noise)), {
        maxLength: 3,
      }),
    )
    .map(([text, edits]) =>
      edits.reduce(
        (now, [at, cut, piece]) =>
          now.slice(0, at % (now.length + 1)) + piece + now.slice((at % (now.length + 1)) + cut),
        text,
      ),
    )
