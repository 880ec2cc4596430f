import type { ComponentChildren as Children } from 'preact'
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'

const CHUNK = 40
/** A list of up to this many chunks is all there, so that the browser's own search finds everything. */
const EAGER = 12

interface Props<T> {
  items: readonly T[]
  /** A guess, in pixels. */
  heightOf: (item: T) => number
  children: (item: T, index: number) => Children
}

function Chunk<T>({ items, heightOf, children, from, to }: Props<T> & { from: number; to: number }) {
  const element = useRef<HTMLDivElement>(null)
  const [isNear, setNear] = useState(from === 0)
  const [measured, setMeasured] = useState<number>()
  const guess = useMemo(
    () => items.slice(from, to).reduce((sum, item) => sum + heightOf(item), 0),
    [items[from], to],
  )
  const isEager = items.length <= EAGER * CHUNK
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => {
        const { isIntersecting, target, boundingClientRect } = entries.at(-1)!
        if (!isIntersecting && target.hasChildNodes()) setMeasured(boundingClientRect.height)
        setNear(isIntersecting)
      },
      { rootMargin: '1500px 0px' },
    )
    observer.observe(element.current!)
    return () => observer.disconnect()
  }, [])
  const isDrawn = isNear || isEager
  return (
    <div ref={element} style={{ height: isDrawn ? '' : `${measured ?? guess}px` }}>
      {isDrawn && items.slice(from, to).map((item, index) => children(item, from + index))}
    </div>
  )
}

/** A list of any length, of which only the part near the window exists. */
export function LazyList<T>(props: Props<T>) {
  const { length } = props.items
  return Array.from({ length: Math.ceil(length / CHUNK) }, (_, chunk) => (
    <Chunk key={chunk} {...props} from={chunk * CHUNK} to={Math.min(length, (chunk + 1) * CHUNK)} />
  ))
}
