import type { StepView } from '@exed/core'
import { useEffect, useRef } from 'preact/hooks'
import type { Layout, Point } from '../graph-layout.js'
import { loadGraphLayout } from '../lazy.js'
import { useLoad } from '../load.js'
import { Await, Badge } from '../parts/basics.js'
import { link } from '../route.js'
import { conditionsOf, followsText } from '../run/outline.js'

const SIZE = { width: 148, height: 56 }
/** The time that a layout takes grows faster than its edges do. */
const MOST_EDGES = 400

const KINDS = { success: 'on success', failure: 'on failure', always: 'either way' }

function edgesOf(steps: StepView[]) {
  const indexes = new Map(steps.map(({ name }, index) => [name, index]))
  return steps.flatMap((step, to) =>
    conditionsOf(step).map(([name, kind]) => ({ from: indexes.get(name)!, to, kind })),
  )
}

/** A smooth line that keeps near the points. */
function pathThrough([first, ...rest]: Point[]): string {
  const curves = rest.slice(0, -1).map(({ x, y }, at) => {
    const next = rest[at + 1]!
    const end = at === rest.length - 2 ? next : { x: (x + next.x) / 2, y: (y + next.y) / 2 }
    return `Q${x},${y} ${end.x},${end.y}`
  })
  return `M${first!.x},${first!.y} ${curves.join(' ')}`
}

const DIRECTIONS: Record<string, Point> = {
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
}

/** The nearest in the next row that way, or in the same row for left and right. */
function neighbourOf(centres: Point[], from: number, { x, y }: Point): number | undefined {
  const offsets = centres.map((centre, index) => ({
    index,
    dx: centre.x - centres[from]!.x,
    dy: centre.y - centres[from]!.y,
  }))
  return offsets
    .filter(({ dx, dy }) => (y === 0 ? dy === 0 && dx * x > 0 : dy * y > 0))
    .toSorted((a, b) => Math.abs(a.dy) - Math.abs(b.dy) || Math.abs(a.dx) - Math.abs(b.dx))[0]?.index
}

interface GraphProps {
  jid: string
  steps: StepView[]
  shown?: string
}

function Drawing({ jid, steps, shown, width, height, centres, courses }: GraphProps & Layout) {
  const frame = useRef<HTMLDivElement>(null)
  // On a phone, the first step may lie beyond the edge.
  useEffect(() => void (frame.current!.scrollLeft = centres[0]!.x - frame.current!.clientWidth / 2), [])
  function onKeyDown(event: KeyboardEvent, from: number): void {
    const direction = DIRECTIONS[event.key]
    if (!direction || event.altKey || event.metaKey) return
    event.preventDefault()
    frame
      .current!.querySelectorAll<HTMLElement>('.node')
      [neighbourOf(centres, from, direction) ?? from]!.focus()
  }
  return (
    <div class="graph-frame" ref={frame}>
      <div class="graph-sheet" style={{ width: `${width}px`, height: `${height}px` }}>
        <svg width={width} height={height} aria-hidden="true">
          {Object.keys(KINDS).map((kind) => (
            <marker
              key={kind}
              id={`to-${kind}`}
              class={`on-${kind}`}
              viewBox="0 0 8 8"
              refX="8"
              refY="4"
              markerWidth="5"
              markerHeight="5"
              orient="auto"
            >
              <path d="M0,0 L8,4 L0,8 z" />
            </marker>
          ))}
          {edgesOf(steps).map(({ to, kind }, at) => (
            <path
              key={at}
              class={`edge on-${kind} ${steps[to]!.phase}`}
              d={pathThrough(courses[at]!)}
              marker-end={`url(#to-${kind})`}
            />
          ))}
        </svg>
        {steps.map((step, index) => {
          const { name, phase } = step
          const job = step.jid ?? step.tries?.at(-1)
          const { x, y } = centres[index]!
          const label = [name, phase.replace('_', ' '), followsText(step)].filter(Boolean).join(', ')
          return (
            <a
              key={name}
              class="node"
              style={{
                left: `${x - SIZE.width / 2}px`,
                top: `${y - SIZE.height / 2}px`,
                width: `${SIZE.width}px`,
                height: `${SIZE.height}px`,
              }}
              href={link(`jobs/${jid}`, { at: name, tab: job && 'log' })}
              title={label}
              aria-label={label}
              aria-current={name === shown ? 'step' : undefined}
              onKeyDown={(event) => onKeyDown(event, index)}
            >
              <b>{name}</b>
              <Badge state={phase} />
            </a>
          )
        })}
      </div>
    </div>
  )
}

/** The steps of a run that say what they follow. */
export function Graph({ steps: given, ...props }: GraphProps) {
  const steps = given.filter(({ after }) => after).toSorted((a, b) => a.stage - b.stage)
  const edges = edgesOf(steps)
  const isDrawable = edges.length <= MOST_EDGES
  const loaded = useLoad(async () => {
    const pairs = edges.map(({ from, to }): [number, number] => [from, to])
    return isDrawable ? (await loadGraphLayout()).layOut(steps.length, pairs, SIZE) : undefined
  }, [props.jid])
  if (!isDrawable) return <p class="muted">Its graph has over {MOST_EDGES} edges, and so is not drawn.</p>
  return (
    <section class="graph card" aria-label="Graph">
      <Await loaded={loaded}>{(layout) => layout && <Drawing {...props} steps={steps} {...layout} />}</Await>
      <p class="legend muted" aria-hidden="true">
        {Object.entries(KINDS).map(([kind, text]) => (
          <span key={kind} class={`on-${kind}`}>
            {text}
          </span>
        ))}
      </p>
    </section>
  )
}
