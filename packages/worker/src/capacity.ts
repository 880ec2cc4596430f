/** A worker's room for jobs, which all its queues share. */
export class Capacity {
  private readonly waiting = new Set<() => void>()

  constructor(private free: number) {}

  /** False if no room came free in time. */
  async take(withinMs: number): Promise<boolean> {
    if (this.free > 0) return this.free-- > 0
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.waiting.delete(admit)
        resolve(false)
      }, withinMs)
      const admit = () => {
        clearTimeout(timer)
        resolve(true)
      }
      this.waiting.add(admit)
    })
  }

  giveBack(): void {
    const [next] = this.waiting
    if (next) {
      this.waiting.delete(next)
      next()
    } else this.free++
  }
}
