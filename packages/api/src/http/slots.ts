import { ExedError } from '@exed/core'

/** Bounds how many of something go on at once. */
export class Slots {
  used = 0
  private onIdle?: () => void

  constructor(
    private readonly limit: number,
    private readonly what: string,
    private readonly configKey: string,
  ) {}

  /** Returns the function that gives the slot back, or throws a 429. */
  take(): () => void {
    if (this.used >= this.limit) {
      throw new ExedError(
        'too_busy',
        `${this.limit} ${this.what} are under way, which is the limit ${this.configKey}`,
      )
    }
    this.used++
    return () => {
      if (--this.used === 0) this.onIdle?.()
    }
  }

  async idle(): Promise<void> {
    if (this.used > 0) await new Promise<void>((resolve) => (this.onIdle = resolve))
  }
}
