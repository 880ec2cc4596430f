import type { Job } from '@exed/core'
import { link } from '../route.js'
import { Marked } from './marked.js'

const SHOWN = 5

/** The lines that a search has found in a job. Each leads to its host's log, narrowed to that line. */
export function Matches({ job: { jid, matches = [] }, sought }: { job: Job; sought: string }) {
  // The log shows control characters in another way, and so would not find such a line.
  const inLog = (line: string) => (/\p{Cc}/u.test(line) ? sought : line)
  return (
    <ul class="matches">
      {matches.slice(0, SHOWN).map(({ host, step, line }, index) => (
        <li key={index}>
          <a href={link(`jobs/${jid}`, { hosts: host, q: inLog(line) })}>
            <span class="muted">{step ? `${host}, ${step}` : host}: </span>
            <code>
              <Marked text={line} sought={sought} />
            </code>
          </a>
        </li>
      ))}
      {matches.length > SHOWN && (
        <li>
          <a href={link(`jobs/${jid}`, { q: sought })}>More lines</a>
        </li>
      )}
    </ul>
  )
}
