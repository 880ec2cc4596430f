import { byName, isFailure, plural, statusWord } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { type Cause, counts, partsOf } from '@exed/log'
import { useMemo, useState } from 'preact/hooks'
import { Badge } from '../parts/basics.js'
import type { Board } from './board.js'
import { HostLinks, Lines } from './output.js'

const FIRST_CAUSES = 4
const MOST_COMPARED = 50

const failedParts = (entry?: Entry) =>
  entry ? partsOf(entry, {}).filter((part) => isFailure(part.status)) : []

function Failure({
  board,
  cause: { hosts, status, step, item, afterwards },
}: {
  board: Board
  cause: Cause
}) {
  const sorted = hosts.toSorted(byName)
  const entryOn = (host: string) =>
    board
      .row(host)
      ?.cells.find((cell) => cell?.entry && counts(cell.entry) && (!step || cell.entry.name === step))?.entry
  const entry = entryOn(sorted[0]!)
  const parts = useMemo(() => failedParts(entry), [entry])
  const isAlike = useMemo(
    () =>
      sorted
        .slice(1, MOST_COMPARED)
        .every((host) => JSON.stringify(failedParts(entryOn(host))) === JSON.stringify(parts)),
    [parts, hosts.length],
  )
  const code = /exit \d+/.exec(parts[0]?.label ?? '')?.[0]
  const remarks = [
    code,
    parts.length > 1 && `${plural(parts.length - 1, 'more item')} failed`,
    !isAlike && 'their outputs differ, and this is the first',
  ]
  return (
    <article class={`card failure of-${statusWord(status)}`}>
      <header>
        <Badge state={statusWord(status)} count={hosts.length} />
        <h2>
          {step ?? board.job.operate} <span class="muted">{item}</span>
        </h2>
      </header>
      <p>
        <HostLinks hosts={sorted} query={{ tab: undefined, only: undefined, step: undefined }} />{' '}
        <span class="muted">{remarks.filter(Boolean).map((text) => `· ${text} `)}</span>
      </p>
      <Lines lines={[...(parts[0]?.body ?? []), ...(afterwards ? [{ text: `then: ${afterwards}` }] : [])]} />
    </article>
  )
}

export function Failures({ board }: { board: Board }) {
  const [shown, setShown] = useState(FIRST_CAUSES)
  const { job } = board
  const causes = board.causes.list(job.state === 1 ? undefined : job.hosts)
  if (causes.length === 0 || job.not_run) return null
  return (
    <section class="failures" aria-label="Failures">
      {causes.slice(0, shown).map((cause) => (
        <Failure key={cause.hosts[0]} board={board} cause={cause} />
      ))}
      {causes.length > shown && (
        <button type="button" onClick={() => setShown(shown + 50)}>
          Show {plural(Math.min(50, causes.length - shown), 'more cause')}
        </button>
      )}
    </section>
  )
}
