/** A queue that is filled by callbacks and read with `for await`, by one reader. */
export class Channel<T> implements AsyncIterable<T> {
  private items: T[] = []
  private ended?: { failed: boolean; error?: unknown }
  private wakeReader?: () => void
  private waitingWriters: (() => void)[] = []

  constructor(private readonly capacity = 256) {}

  /** Always takes the item at once. A writer that awaits the result is held while the queue is full. */
  push(item: T): Promise<void> | undefined {
    if (this.ended) return undefined
    this.items.push(item)
    this.wakeReader?.()
    if (this.items.length < this.capacity) return undefined
    return new Promise((resolve) => this.waitingWriters.push(resolve))
  }

  end(): void {
    this.close({ failed: false })
  }

  /** The reader gets what is queued, then the error. */
  fail(error: unknown): void {
    this.close({ failed: true, error })
  }

  /** Ends, or fails, when `work` does. */
  endWith(work: Promise<unknown>): this {
    work.then(
      () => this.end(),
      (error: unknown) => this.fail(error),
    )
    return this
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    try {
      while (this.items.length > 0 || !this.ended) {
        if (this.items.length === 0) await new Promise<void>((resolve) => (this.wakeReader = resolve))
        const batch = this.items.splice(0)
        this.releaseWriters()
        yield* batch
      }
      if (this.ended.failed) throw this.ended.error
    } finally {
      this.end()
    }
  }

  private close(how: { failed: boolean; error?: unknown }): void {
    this.ended ??= how
    this.wakeReader?.()
    this.releaseWriters()
  }

  private releaseWriters(): void {
    for (const release of this.waitingWriters.splice(0)) release()
  }
}
