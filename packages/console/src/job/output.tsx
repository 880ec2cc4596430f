import { foldHosts, plural } from '@exed/client/format'
import type { Line } from '@exed/log'
import { useState } from 'preact/hooks'
import { here, type Query } from '../route.js'

export const FIRST_LINES = 24
const MORE_LINES = 2000
const MOST_NAMED = 6
/** An address has its limits. */
const MOST_LINKED = 300

/** Text, with what is searched for marked. */
export function Marked({ text, sought }: { text: string; sought?: string }) {
  if (!sought) return text
  const pieces = text.split(new RegExp(`(${sought.replace(/[^\w\s]/g, '\\$&')})`, 'i'), 200)
  const rest = text.slice(pieces.join('').length)
  return [...pieces.map((piece, index) => (index % 2 ? <mark key={index}>{piece}</mark> : piece)), rest]
}

/** A host's words. Of many lines it shows the first and the last, and those that are searched for. */
export function Lines({ lines, sought }: { lines: Line[]; sought?: string }) {
  const [shown, setShown] = useState(FIRST_LINES / 2)
  if (lines.length === 0) return null
  const tail = lines.length - shown > FIRST_LINES ? lines.length - FIRST_LINES / 2 : shown
  const draw = (some: Line[]) =>
    some.map(({ text, tone }, index) => (
      <div key={index} class={tone && `tone-${tone}`}>
        <Marked text={text || ' '} sought={sought} />
      </div>
    ))
  const found = sought
    ? lines.slice(shown, tail).filter(({ text }) => text.toLowerCase().includes(sought.toLowerCase()))
    : []
  return (
    <div class="lines">
      {draw(lines.slice(0, shown))}
      {tail > shown && (
        <button type="button" class="more" onClick={() => setShown(shown + MORE_LINES)}>
          Show {plural(Math.min(tail - shown, MORE_LINES), 'more line')}
        </button>
      )}
      {draw(found.slice(0, FIRST_LINES))}
      {draw(lines.slice(tail))}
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
