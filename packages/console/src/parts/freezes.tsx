import { useLoad } from '../load.js'
import { useSession } from '../session.js'

const LOCAL_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

/** A banner for each freeze that is in force in the project. */
export function FreezesInForce() {
  const { client, project } = useSession()
  const { data = [] } = useLoad(() => client.freezes(), [project], { everyMs: 5000 })
  return data
    .filter(({ active }) => active)
    .map(({ name, hosts, reason, ends_at }) => (
      <p key={name} class="notice changed" role="status">
        <b>Freeze {name}:</b> no changes to {hosts ? [hosts].flat().join(', ') : `the project ${project}`}
        {ends_at !== null && ` until ${LOCAL_TIME.format(ends_at * 1000)}`}. {reason}
      </p>
    ))
}
