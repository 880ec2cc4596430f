const WINDOW_MS = 60_000
export const MOST_FAILURES = 20
const MOST_ADDRESSES = 10_000

/** Counts failed sign-ins by address, a minute at a time. A good token is never asked about. */
export class Failures {
  private readonly counts = new Map<string, number>()
  private windowStart = performance.now()

  countOf(address: string): number {
    return this.counts.get(this.keyOf(address)) ?? 0
  }

  /** How many this address has had, with this one. */
  add(address: string): number {
    const key = this.keyOf(address)
    const count = (this.counts.get(key) ?? 0) + 1
    this.counts.set(key, count)
    return count
  }

  private keyOf(address: string): string {
    if (performance.now() - this.windowStart > WINDOW_MS) {
      this.windowStart = performance.now()
      this.counts.clear()
    }
    return this.counts.has(address) || this.counts.size < MOST_ADDRESSES ? address : 'all others'
  }
}
