import { foldHosts, plural } from '@exed/client/format'
import type { Line } from '@exed/log'
import { useState } from 'preact/hooks'
import { Marked } from '../parts/marked.js'
import { here, type Query } from '../route.js'
import { includes } from './search.js'

export const FIRST_LINES = 24
const MORE_LINES = 2000
const MOST_NAMED = 6
/** An address has its limits. */
const MOST_LINKED = 300

interface LinesProps {
  lines: Line[]
  sought?: string
}

const draw = (lines: Line[], sought?: string) =>
  lines.map(({ text, tone }, index) => (
    <div key={index} class={tone && `tone-${tone}`}>
      <Marked text={text || ' '} sought={sought} />
    </div>
  ))

function More({ label, onClick }: { label: string; onClick: () => void }) {
  return (
    <button type="button" class="more" onClick={onClick}>
      {label}
    </button>
  )
}

/** Of many lines it shows the first and the last. */
function Ends({ lines, sought, first = FIRST_LINES / 2 }: LinesProps & { first?: number }) {
  const [shown, setShown] = useState(first)
  const tail = lines.length - shown > FIRST_LINES ? lines.length - FIRST_LINES / 2 : shown
  const next = lines.slice(shown, Math.min(tail, shown + MORE_LINES))
  const changes = next.filter(({ tone }) => tone === 'added' || tone === 'removed').length
  return (
    <>
      {draw(lines.slice(0, shown), sought)}
      {tail > shown && (
        <More
          label={`Show ${plural(next.length, 'more line')}${changes > 0 ? `, ${changes} of them changed` : ''}`}
          onClick={() => setShown(shown + MORE_LINES)}
        />
      )}
      {draw(lines.slice(tail), sought)}
    </>
  )
}

/** A host's words. If some are searched for, it shows the lines that have them, until the others are asked for. */
export function Lines({ lines, sought }: LinesProps) {
  const [wantsAll, setWantsAll] = useState(false)
  if (lines.length === 0) return null
  const found = sought && !wantsAll ? lines.filter(({ text }) => includes(text, sought)) : []
  const others = lines.length - found.length
  return (
    <div class="lines">
      {found.length > 0 ? (
        <>
          <Ends key="found" lines={found} sought={sought} first={MORE_LINES} />
          {others > 0 && (
            <More
              label={`Show them among ${plural(others, 'other line')}`}
              onClick={() => setWantsAll(true)}
            />
          )}
        </>
      ) : (
        <Ends lines={lines} sought={sought} first={wantsAll ? MORE_LINES : undefined} />
      )}
    </div>
  )
}

interface HostLinksProps {
  hosts: string[]
  query?: Query
  nameOf?: (host: string) => string
}

/** Each name, or for many their ranges, leads to a view of just those hosts. */
export function HostLinks({ hosts, query, nameOf = (host) => host }: HostLinksProps) {
  const to = (some: string[]) => here({ ...query, hosts: some.join(','), state: undefined })
  const names = hosts.map(nameOf)
  const folded =
    names.length > 1 && (names.length > MOST_NAMED || names.join().length > 70) && foldHosts(names)
  const brief =
    folded && (folded.length > 90 ? `${folded.slice(0, 80)}… (${plural(hosts.length, 'host')})` : folded)
  return (
    <span class="hosts">
      {!brief ? (
        hosts.map((host, index) => [
          index > 0 && ', ',
          <a key={host} href={to([host])}>
            {names[index]}
          </a>,
        ])
      ) : hosts.length > MOST_LINKED ? (
        brief
      ) : (
        <a href={to(hosts)}>{brief}</a>
      )}
    </span>
  )
}
