// Where on a page the reader is.
import { useEffect, useRef } from 'preact/hooks'

const [SAVE_MS, LOOK_MS] = [100, 50]
const PATIENCE_MS = 10_000

let isReturning = false

const savedPlace = () => (history.state as { scrollY?: number } | null)?.scrollY
const pageOf = (url: string) => new URL(url).hash.replace(/\?.*/, '')

/** A page grows as its parts load, so this scrolls again at each growth, until it is there or the reader takes over. */
function returnTo(place: number): () => void {
  const done = new AbortController()
  const observer = new ResizeObserver(() => {
    scrollTo(0, place)
    if (Math.abs(scrollY - place) < 1) stop()
  })
  const timer = setTimeout(stop, PATIENCE_MS)
  function stop(): void {
    observer.disconnect()
    clearTimeout(timer)
    done.abort()
    isReturning = false
  }
  for (const name of ['wheel', 'touchstart', 'keydown', 'pointerdown'])
    addEventListener(name, stop, { signal: done.signal })
  isReturning = true
  // The page that is left is still there.
  requestAnimationFrame(() =>
    requestAnimationFrame(() => done.signal.aborted || observer.observe(document.body)),
  )
  return stop
}

/** Back and Forward return to where the reader was. The browser would try before the page has loaded. */
export function keepPlaces(): () => void {
  const ended = new AbortController()
  const { signal } = ended
  history.scrollRestoration = 'manual'
  let saving: ReturnType<typeof setTimeout> | undefined
  let stopReturning = savedPlace() ? returnTo(savedPlace()!) : undefined
  const save = () => isReturning || history.replaceState({ scrollY }, '')
  addEventListener(
    'scroll',
    () => {
      clearTimeout(saving)
      saving = setTimeout(save, SAVE_MS)
    },
    { signal },
  )
  addEventListener('click', save, { capture: true, signal })
  addEventListener(
    'hashchange',
    (event) => {
      if (!event.newURL) return
      clearTimeout(saving)
      stopReturning?.()
      const place = savedPlace()
      if (place !== undefined) stopReturning = returnTo(place)
      else if (pageOf(event.oldURL) !== pageOf(event.newURL) || event.newURL.includes('cursor='))
        scrollTo(0, 0)
    },
    { signal },
  )
  return () => ended.abort()
}

function reveal(target: Element): void {
  const { top, bottom, height } = target.getBoundingClientRect()
  const isSmall = height < innerHeight / 4
  if (top < 0 || (isSmall ? bottom > innerHeight : top > innerHeight / 2))
    scrollBy(0, isSmall ? top - innerHeight / 2 : top)
}

/** Once `isReady`, brings into view what the link that opened this page points at. */
export function useReveal(isLinked: boolean, isReady: boolean, find: () => Element | null | undefined): void {
  const isDue = useRef(isLinked && savedPlace() === undefined)
  useEffect(() => {
    if (!isDue.current || !isReady) return undefined
    const looking = setInterval(() => {
      const target = find()
      if (!target && savedPlace() === undefined) return
      clearInterval(looking)
      isDue.current = false
      // By now the reader may have scrolled or clicked.
      if (target && savedPlace() === undefined) reveal(target)
    }, LOOK_MS)
    return () => clearInterval(looking)
  }, [isReady])
}
