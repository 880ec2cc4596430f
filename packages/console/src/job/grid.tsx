import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { Badge, lookOf } from '../parts/basics.js'
import { hostLink } from '../route.js'
import { type Board, type Row, stateOfCell } from './board.js'

/** The same as --row and --column in styles/theme.css. */
const [ROW_PX, COLUMN_PX] = [38, 32]
const SPARE = 2
/** The scroller's max-height in styles/job.css. */
const OF_WINDOW = 0.8
/** The least that the heads of the columns cover. */
const HEAD_PX = 38
/** Up to this many, there is room for the hosts' names to be level. */
const FEW_HOSTS = 4
const MOVES: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-15, 0],
  PageDown: [15, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
}

export interface Place {
  host: string
  step: number
}

interface GridProps {
  board: Board
  rows: Row[]
  selected?: Place
  onSelect: (place: Place) => void
}

const clamp = (value: number, count: number) => Math.max(0, Math.min(count - 1, value))

function inView(scrolled: number, room: number, size: number, count: number): number[] {
  const visible = Math.ceil(room / size)
  const first = Math.max(0, Math.min(Math.floor(scrolled / size), count - visible) - SPARE)
  return Array.from({ length: Math.min(count - first, visible + 2 * SPARE) }, (_, index) => first + index)
}

export function StepName({ name }: { name: string }) {
  const [, role, rest] = /^(\S+ : )?([^]*)/.exec(name)!
  return (
    <>
      {role && <span class="role">{role}</span>}
      {rest}
    </>
  )
}

/** Steps run down and hosts across, unless there is one step. Only the cells in view exist, which keeps a large job smooth. */
export function Grid({ board, rows: hosts, selected, onSelect }: GridProps) {
  const scroller = useRef<HTMLDivElement>(null)
  const [[top, left], setScrolled] = useState([0, 0])
  // The room beside the heads of the rows. Each column that is drawn costs time while scrolling.
  const [width, setWidth] = useState(innerWidth)
  const steps = board.steps.length > 0 ? board.steps : [board.job.operate]
  const stepsDown = steps.length > 1
  const turn = <T,>(ofSteps: T, ofHosts: T): [T, T] => (stepsDown ? [ofSteps, ofHosts] : [ofHosts, ofSteps])
  const [rowCount, columnCount] = turn(steps.length, hosts.length)
  const [chosenRow, chosenColumn] = turn(
    selected?.step ?? -1,
    hosts.findIndex(({ host }) => host === selected?.host),
  )
  const rows = inView(top, innerHeight * OF_WINDOW - HEAD_PX, ROW_PX, rowCount)
  const columns = inView(left, width, COLUMN_PX, columnCount)

  useLayoutEffect(() => {
    const element = scroller.current!
    const corner = element.querySelector('th')!
    const observer = new ResizeObserver(() =>
      setWidth(Math.max(element.clientWidth - corner.offsetWidth, FEW_HOSTS * COLUMN_PX)),
    )
    for (const measured of [element, corner]) observer.observe(measured)
    return () => observer.disconnect()
  }, [])

  // The step that a link names comes only with the job's events.
  const isThere = chosenRow >= 0 && chosenRow < rowCount && chosenColumn >= 0 && chosenColumn < columnCount
  useLayoutEffect(() => {
    if (!isThere) return
    const element = scroller.current!
    const corner = element.querySelector('th')!
    const reveal = (at: number, start: number, size: number, room: number) =>
      Math.min(start, Math.max(at, start + size - room))
    const cellWidth = element.querySelector<HTMLElement>('[role=gridcell]')!.offsetWidth
    element.scrollTop = reveal(
      element.scrollTop,
      chosenRow * ROW_PX,
      ROW_PX,
      element.clientHeight - corner.offsetHeight,
    )
    element.scrollLeft = reveal(
      element.scrollLeft,
      chosenColumn * cellWidth,
      cellWidth,
      element.clientWidth - corner.offsetWidth,
    )
  }, [selected?.host, selected?.step, isThere, stepsDown, board.isComplete])

  function select(row: number, column: number): void {
    const [step, host] = turn(clamp(row, rowCount), clamp(column, columnCount))
    onSelect({ host: hosts[host]!.host, step })
  }

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key]
    if (!move) return
    event.preventDefault()
    select(chosenRow + move[0], chosenColumn + move[1])
  }

  function hostHead(row: Row) {
    const state = board.stateOf(row)
    const [sign, tone] = lookOf(state)
    return (
      <div class="host-head">
        <a href={hostLink(row.host)} title={row.host} tabindex={-1}>
          {stepsDown ? board.shortName(row.host) : row.host}
        </a>
        {stepsDown ? (
          <span class={`sign ${tone}`} role="img" aria-label={state} title={state}>
            {sign}
          </span>
        ) : (
          <Badge state={state} />
        )}
      </div>
    )
  }
  const stepHead = (name: string) => (
    <div class="step-head" title={name}>
      <StepName name={name} />
    </div>
  )

  function cellAt(row: number, column: number) {
    const [step, index] = turn(row, column)
    const { host, cells, open } = hosts[index]!
    const cell = cells[step]
    // A step that only includes others may be announced, and never give a result.
    const state =
      cell && (cell.entry || (open?.cell === cell && board.job.state === 1)) ? stateOfCell(cell) : undefined
    const [sign, tone] = state ? lookOf(state) : ['', '']
    const isChosen = row === chosenRow && column === chosenColumn
    const label = `${host}, ${steps[step]}: ${state ?? 'no result'}`
    return (
      <td
        key={column}
        role="gridcell"
        class={tone}
        id={isChosen ? 'selected-cell' : undefined}
        aria-selected={isChosen}
        aria-label={label}
        title={label}
        onClick={() => select(row, column)}
      >
        {sign}
      </td>
    )
  }

  const rowGap = (count: number) =>
    count > 0 && <tr aria-hidden="true" style={{ height: `${count * ROW_PX}px` }} />
  const gap = (count: number) =>
    count > 0 && <td class="gap" aria-hidden="true" style={{ minWidth: `${count * COLUMN_PX}px` }} />
  const [before, after] = [columns[0]!, columnCount - 1 - columns.at(-1)!]
  const isDrawn = rows.includes(chosenRow) && columns.includes(chosenColumn)
  return (
    <div
      class="card grid-scroller"
      ref={scroller}
      onScroll={({ currentTarget: { scrollTop, scrollLeft } }) =>
        setScrolled([scrollTop - (scrollTop % ROW_PX), scrollLeft - (scrollLeft % COLUMN_PX)])
      }
    >
      <table
        class={columnCount > FEW_HOSTS ? 'grid narrow' : 'grid'}
        role="grid"
        tabindex={0}
        aria-label="Results by step and host. The arrow keys choose one."
        aria-rowcount={rowCount + 1}
        aria-activedescendant={isDrawn ? 'selected-cell' : undefined}
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr role="row">
            <th role="columnheader">{stepsDown ? 'Step' : 'Host'}</th>
            {gap(before)}
            {columns.map((column) => (
              <th key={column} role="columnheader">
                {stepsDown ? hostHead(hosts[column]!) : stepHead(steps[column]!)}
              </th>
            ))}
            {gap(after)}
            <td class="filler" />
          </tr>
        </thead>
        <tbody>
          {rowGap(rows[0]!)}
          {rows.map((row) => (
            <tr key={row} role="row" aria-rowindex={row + 2}>
              <th role="rowheader">{stepsDown ? stepHead(steps[row]!) : hostHead(hosts[row]!)}</th>
              {gap(before)}
              {columns.map((column) => cellAt(row, column))}
              {gap(after)}
              <td class="filler" />
            </tr>
          ))}
          {rowGap(rowCount - 1 - rows.at(-1)!)}
        </tbody>
      </table>
    </div>
  )
}
