import { diffLines } from '@exed/client/diffs'
import { formatDuration, isFailure, statusWord } from '@exed/client/format'
import type { Entry } from '@exed/core'
import { useMemo } from 'preact/hooks'
import { Badge } from '../parts/basics.js'
import { type Board, stateOfCell } from './board.js'
import type { Place } from './grid.js'

const DIFF_TONES: Record<string, string> = { '+': 'good', '-': 'bad', '@': 'live' }

function Text({ title, text }: { title: string; text: unknown }) {
  if (typeof text !== 'string' || text === '') return null
  return (
    <section>
      <h3>{title}</h3>
      <pre tabindex={0}>{text}</pre>
    </section>
  )
}

function Result({ entry }: { entry: Entry }) {
  const result = (entry.result ?? entry) as Record<string, unknown>
  const diff = useMemo(() => diffLines(entry), [entry])
  const whole = useMemo(() => JSON.stringify(result, null, 2), [entry])
  const note = entry.msg ?? (entry.return_data === statusWord(entry.status) ? result.msg : entry.return_data)
  return (
    <>
      {typeof note === 'string' && note !== '' && (
        <p class={isFailure(entry.status) ? 'notice bad' : 'notice'}>{note}</p>
      )}
      {entry.truncated && <p class="notice changed">This was cut at max_output.</p>}
      <Text title="Output" text={result.stdout} />
      <Text title="Error output" text={result.stderr} />
      {diff.length > 0 && (
        <section>
          <h3>Changes</h3>
          <pre class="diff" tabindex={0}>
            {diff.map((line, index) => (
              <div key={index} class={DIFF_TONES[line[0]!]}>
                {line}
              </div>
            ))}
          </pre>
        </section>
      )}
      <details open={'facts' in entry}>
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
    endedAt && `ended at ${new Date(endedAt).toLocaleTimeString()}`,
    typeof code === 'number' && code >= 0 && `exit ${code}`,
  ]
  return (
    <aside class="card panel" aria-label="Result">
      <header>
        <h2>{host}</h2>
        {cell && (entry || board.job.state === 1) && <Badge state={stateOfCell(cell)} />}
      </header>
      <p>
        <b>{board.steps[step]}</b>
        <br />
        <span class="muted">{notes.filter(Boolean).join(' · ')}</span>
      </p>
      {entry ? (
        <Result entry={entry} />
      ) : cell?.output ? (
        <Text title="Output so far" text={cell.output} />
      ) : (
        <p class="muted">This step has no result on this host.</p>
      )}
    </aside>
  )
}
