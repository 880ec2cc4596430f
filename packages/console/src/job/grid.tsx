import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { Badge, lookOf } from '../parts/basics.js'
import { type Board, type Row, stateOfCell } from './board.js'

/** The same as --row in styles/theme.css. */
const ROW_PX = 34
const SPARE_ROWS = 6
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

/** Only the rows in view exist, which is what keeps a thousand hosts smooth. */
export function Grid({ board, rows, selected, onSelect }: GridProps) {
  const scroller = useRef<HTMLDivElement>(null)
  const [topRow, setTopRow] = useState(0)
  const { steps } = board
  const visible = Math.ceil(innerHeight / ROW_PX)
  const first = Math.max(0, Math.min(topRow, rows.length - visible) - SPARE_ROWS)
  const shown = rows.slice(first, first + visible + 2 * SPARE_ROWS)
  const selectedRow = rows.findIndex(({ host }) => host === selected?.host)

  useLayoutEffect(() => {
    const element = scroller.current!
    const room = element.clientHeight - element.querySelector('thead')!.offsetHeight
    const top = selectedRow * ROW_PX
    if (selectedRow >= 0) element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_PX - room))
    element.querySelector('#selected-cell')?.scrollIntoView({ block: 'nearest', inline: 'nearest' })
  }, [selected?.host, selected?.step])

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key]
    if (!move || rows.length === 0) return
    event.preventDefault()
    const [down, right] = selected ? move : [0, 0]
    onSelect({
      host: rows[clamp(selectedRow + down, rows.length)]!.host,
      step: clamp((selected?.step ?? 0) + right, steps.length),
    })
  }

  const spacer = (count: number) =>
    count > 0 && <tr aria-hidden="true" style={{ height: `${count * ROW_PX}px` }} />
  return (
    <div
      class="card grid-scroller"
      ref={scroller}
      onScroll={({ currentTarget }) => setTopRow(Math.floor(currentTarget.scrollTop / ROW_PX))}
    >
      <table
        class={steps.length > 5 ? 'grid narrow' : 'grid'}
        role="grid"
        tabindex={0}
        aria-label="Hosts by steps. The arrow keys choose a result."
        aria-rowcount={rows.length + 1}
        aria-activedescendant={selected && 'selected-cell'}
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr>
            <th scope="col">Host</th>
            {steps.map((name, step) => (
              <th key={step} scope="col" title={name}>
                <span>{name.replace(/^\S+ : /, '')}</span>
              </th>
            ))}
            <td class="filler" />
          </tr>
        </thead>
        <tbody>
          {spacer(first)}
          {shown.map((row, index) => (
            <tr key={row.host} aria-rowindex={first + index + 2}>
              <th scope="row">
                <div>
                  <span title={row.host}>{row.host}</span>
                  <Badge state={board.stateOf(row)} />
                </div>
              </th>
              {steps.map((name, step) => {
                const cell = row.cells[step]
                // A step that only includes others is announced, and never gives a result.
                const state =
                  cell && (cell.entry || (row.open?.cell === cell && board.job.state === 1))
                    ? stateOfCell(cell)
                    : undefined
                const [sign, tone] = state ? lookOf(state) : ['', '']
                const chosen = row.host === selected?.host && step === selected.step
                const label = `${row.host}, ${name}: ${state ?? 'no result'}`
                return (
                  <td
                    key={step}
                    role="gridcell"
                    class={tone}
                    id={chosen ? 'selected-cell' : undefined}
                    aria-selected={chosen}
                    aria-label={label}
                    title={label}
                    onClick={() => onSelect({ host: row.host, step })}
                  >
                    {sign}
                  </td>
                )
              })}
              <td class="filler" />
            </tr>
          ))}
          {spacer(rows.length - first - shown.length)}
        </tbody>
      </table>
    </div>
  )
}
