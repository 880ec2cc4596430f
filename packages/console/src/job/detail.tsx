import { formatDuration } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { type Part, partsOf } from '@exed/log'
import { useMemo } from 'preact/hooks'
import { Badge } from '../parts/basics.js'
import { LazyList } from '../parts/lazy-list.js'
import { hostLink } from '../route.js'
import { type Board, stateOfCell } from './board.js'
import type { Place } from './grid.js'
import { Lines } from './output.js'

function Text({ title, text }: { title: string; text: unknown }) {
  if (typeof text !== 'string' || text === '') return null
  return (
    <section>
      <h3>{title}</h3>
      <pre tabindex={0}>{text}</pre>
    </section>
  )
}

function Result({ entry, diff }: { entry: Entry; diff: boolean }) {
  const result = (entry.result ?? entry) as Record<string, unknown>
  const parts = useMemo(() => partsOf(entry, { diff }), [entry])
  const whole = useMemo(() => JSON.stringify(result, null, 2), [entry])
  const isSaid = result === entry || entry.msg !== undefined
  return (
    <>
      <LazyList items={parts} heightOf={({ body }: Part) => 21 * (1 + body.length)}>
        {({ label, tone, detail, body }, index) => (
          <div key={index} class="part">
            {detail && (
              <div>
                <span class={`tone-${tone}`}>{label}</span> {detail}
              </div>
            )}
            <Lines lines={body} />
          </div>
        )}
      </LazyList>
      {!isSaid && <Text title="Output" text={result.stdout} />}
      {!isSaid && <Text title="Error output" text={result.stderr} />}
      <details>
        <summary>Whole result</summary>
        <pre tabindex={0}>{whole}</pre>
      </details>
    </>
  )
}

export function Detail({ board, place: { host, step } }: { board: Board; place: Place }) {
  const cell = board.row(host)?.cells[step]
  const { startedAt, endedAt, entry } = cell ?? {}
  const code =
    entry &&
    (entry.rtc ?? (entry.result as Entry | undefined)?.rtc ?? (entry.result as Entry | undefined)?.rc)
  const notes = [
    startedAt && endedAt && `took ${formatDuration(endedAt - startedAt)}`,
    endedAt && `ended at ${new Date(endedAt).toLocaleTimeString(undefined, { timeZoneName: 'short' })}`,
    typeof code === 'number' && code >= 0 && `exit ${code}`,
  ]
  return (
    <aside class="card panel" aria-label="Result">
      <header>
        <h2>
          <a href={hostLink(host)}>{host}</a>
        </h2>
        {cell && (entry || board.job.state === 1) && <Badge state={stateOfCell(cell)} />}
      </header>
      <p>
        <b>{board.steps[step]}</b>
        <br />
        <span class="muted">{notes.filter(Boolean).join(' · ')}</span>
      </p>
      {entry ? (
        <Result key={`${step} ${host}`} entry={entry} diff={board.job.operate_args.diff === true} />
      ) : cell?.output ? (
        <Text title="Output so far" text={cell.output} />
      ) : (
        <p class="muted">This step has no result on this host.</p>
      )}
    </aside>
  )
}
