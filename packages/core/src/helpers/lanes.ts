/** Does `action` for each item, in order, with at most `width` under way. */
export async function inLanes<T>(
  items: readonly T[],
  width: number,
  action: (item: T) => Promise<void>,
): Promise<void> {
  const queue = items.values()
  async function lane(): Promise<void> {
    for (const item of queue) await action(item)
  }
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, lane))
}
