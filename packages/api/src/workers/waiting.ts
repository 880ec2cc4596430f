/** Short enough for any proxy, and for a connection that has died to be noticed. */
const LONGEST_MS = 10_000
/** In case a wake-up is lost, and the least time between two looks. */
const [LOOK_MS, REST_MS] = [1000, 10]

/** Looks whenever `listen` wakes it, until there is something or the time is up. */
export async function waitFor<T>(
  look: () => Promise<T[]>,
  listen: (wake: () => void) => () => void,
  signal: AbortSignal,
): Promise<T[]> {
  const deadline = performance.now() + LONGEST_MS
  let [isWoken, resume] = [false, () => {}]
  const wake = () => {
    isWoken = true
    resume()
  }
  const stopListening = listen(wake)
  signal.addEventListener('abort', wake)
  try {
    for (;;) {
      isWoken = false
      const found = await look()
      if (found.length > 0 || signal.aborted || performance.now() > deadline) return found
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, isWoken ? REST_MS : LOOK_MS)
        resume = () => {
          clearTimeout(timer)
          resolve()
        }
      })
    }
  } finally {
    stopListening()
    signal.removeEventListener('abort', wake)
  }
}
