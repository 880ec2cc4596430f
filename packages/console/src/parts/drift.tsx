import type { DriftView } from '@exed/core'
import { link } from '../route.js'
import { Badge, When } from './basics.js'

/** A host's marks, each of which leads to the plan that would mend it. */
export function Drift({ marks }: { marks: DriftView[] }) {
  return marks.map(({ schedule, project, jid, since }) => (
    <span key={schedule} class="drift">
      <Badge state="drifted" /> <a href={link(`jobs/${jid}`, { project, tab: 'diffs' })}>{schedule}</a>{' '}
      <span class="muted">
        first seen <When seconds={since} />
      </span>
    </span>
  ))
}
