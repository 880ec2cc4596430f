import { plural } from '@exed/client/format'
import { type Block, describeProgress } from '@exed/log'
import { useLayoutEffect, useMemo } from 'preact/hooks'
import { useAction } from '../load.js'
import { Empty, Problem } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { LazyList } from '../parts/lazy-list.js'
import { Marked } from '../parts/marked.js'
import { type Query, setQuery } from '../route.js'
import { useSession } from '../session.js'
import type { Board } from './board.js'
import type { Chosen } from './chosen.js'
import { FIRST_LINES, HostLinks, Lines } from './output.js'
import { search } from './search.js'
import { useLog } from './use-log.js'

const LINE_PX = 21
const ONLY = ['changed', 'failed'] as const

const heightOf = ({ kind, body = [] }: Block) =>
  LINE_PX * (Math.min(body.length, FIRST_LINES + 1) + (kind === 'result' ? 1 : 1.5))
const toEnd = () => scrollTo(0, document.documentElement.scrollHeight)

function Piece({ board, block, sought }: { board: Board; block: Block; sought?: string }) {
  const { kind, hosts, width, label, tone, detail, body = [] } = block
  if (kind === 'play' || kind === 'step') {
    const [, word, name = label] = /^([A-Z ]+) \[([^]*)\]$/.exec(label) ?? []
    return (
      <div class={`log-${kind}`}>
        {word && word !== 'TASK' && <small>{word.replace('RUNNING ', '')} </small>}
        <Marked text={name} sought={sought} />
      </div>
    )
  }
  const outcome = <span class={`outcome tone-${tone ?? 'strong'}`}>{label}</span>
  const names = hosts && <HostLinks hosts={hosts} nameOf={board.shortName} />
  return (
    <div class={`log-${kind}`}>
      <div>
        {width ? <span class="outcome">{names}</span> : outcome} {width ? outcome : names}{' '}
        {detail && <Marked text={detail} sought={sought} />}
      </div>
      <Lines lines={body} sought={sought} />
    </div>
  )
}

export function LogView({ board, chosen, query }: { board: Board; chosen: Chosen; query: Query }) {
  const { client } = useSession()
  const { busy, error, act } = useAction()
  const { jid, state } = board.job
  const only = ONLY.find((word) => word === query.only)
  const sought = query.q?.trim()
  // A search goes through all that the steps gave, not only what the log would show of it.
  const verbose = query.verbose === '1' || Boolean(sought)
  const { blocks, progress, isLoading } = useLog(board, { shows: chosen.shows, only, verbose }, [
    chosen.key,
    only,
    verbose,
  ])
  const { found: shown, lines } = useMemo(
    () => (sought ? search(blocks, sought) : { found: blocks, lines: 0 }),
    [blocks, blocks.length, sought],
  )

  // A reader who has scrolled to the end of a running job stays there.
  const isAtEnd = scrollY > 0 && scrollY + innerHeight > document.documentElement.scrollHeight - 40
  const wasLive = useMemo(() => state === 1, [])
  useLayoutEffect(() => {
    if (wasLive && isAtEnd) toEnd()
  })

  async function download(): Promise<void> {
    const pieces: string[] = []
    for await (const text of client.log(jid, { host: chosen.pattern, only, verbose })) pieces.push(text)
    const href = URL.createObjectURL(new Blob(pieces, { type: 'text/plain' }))
    Object.assign(document.createElement('a'), { href, download: `job-${jid.slice(0, 8)}.log` }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  return (
    <>
      <div class="filters toolbar">
        <Filter label="Search" name="q" query={query} />
        <Filter label="Results" name="only" query={query} choices={ONLY} />
        <label class="check">
          <input
            type="checkbox"
            checked={verbose}
            disabled={Boolean(sought)}
            onChange={() => setQuery({ verbose: verbose ? undefined : '1' })}
          />{' '}
          Whole results
        </label>
        <span class="actions">
          <button type="button" onClick={toEnd}>
            To the end
          </button>
          <button type="button" disabled={busy} onClick={() => act(download)}>
            Download
          </button>
        </span>
      </div>
      <Problem error={error} />
      <p class="muted" aria-live="polite">
        {sought &&
          lines > 0 &&
          `${plural(lines, 'matching line')}${isLoading || state === 1 ? ' so far' : ''}`}
      </p>
      {shown.length === 0 && sought && !isLoading ? (
        <Empty title="The log does not have that" />
      ) : (
        <section class="card log" aria-label="Log" aria-busy={isLoading}>
          <LazyList key={[chosen.key, only, verbose, sought].join()} items={shown} heightOf={heightOf}>
            {(block, index) => <Piece key={index} board={board} block={block} sought={sought} />}
          </LazyList>
          {isLoading && <p class="muted">Loading…</p>}
          {state === 1 && !isLoading && (
            <p class="progress live">
              ● {progress ? describeProgress(progress, Date.now()) : board.job.phase.replace('_', ' ')}
            </p>
          )}
        </section>
      )}
    </>
  )
}
