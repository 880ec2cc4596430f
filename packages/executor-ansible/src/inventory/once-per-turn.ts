import { setImmediate } from 'node:timers/promises'

/**
 * Lets the callers of one turn of the event loop share one `look`. It begins after all of them have
 * asked, so that, unlike a cache, it never gives anyone an answer from before the question.
 */
export function oncePerTurn<T>(look: () => Promise<T>): () => Promise<T> {
  let next: Promise<T> | undefined
  return () =>
    (next ??= setImmediate().then(() => {
      next = undefined
      return look()
    }))
}
