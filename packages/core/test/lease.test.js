import { leaseTimes } from '@exed/core/lease'
import t from 'tap'

t.strictSame(leaseTimes(15), { beatMs: 1000, frozenMs: 7500, silenceMs: 8000, giveUpMs: 10_000, ms: 15_000 })

for (const seconds of [5, 7.5, 15]) {
  const { beatMs, frozenMs, silenceMs, giveUpMs, ms } = leaseTimes(seconds)
  const times = [beatMs, frozenMs, silenceMs, giveUpMs, giveUpMs + beatMs + 2000, ms]
  t.strictSame(
    times,
    [...new Set(times)].toSorted((a, b) => a - b),
    `KILL comes within a lease of ${seconds} s`,
  )
}

for (const seconds of [4, 16, NaN]) t.throws(() => leaseTimes(seconds), /from 5 to 15/)
