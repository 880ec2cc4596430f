import type { Job } from '@exed/core'
import { useLoad } from '../load.js'
import { here, link } from '../route.js'
import { useSession } from '../session.js'

export function ProjectSwitcher() {
  const { projects, project } = useSession()
  if (projects.length < 2) return null
  return (
    <select
      aria-label="Project"
      value={project}
      onChange={({ currentTarget }) => {
        // A form is worth taking along. A job and a page of a list belong to the project that is left.
        const view = /^#\/(\w+)/.exec(location.hash)?.[1] ?? 'jobs'
        const change = { project: currentTarget.value }
        location.assign(view === 'run' ? here(change) : link(view, change))
      }}
    >
      {projects.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  )
}

/** Says so while the project is not up to date. */
export function ProjectTrouble() {
  const { client, project } = useSession()
  const { data } = useLoad(() => client.projects(), [], { everyMs: 15_000 })
  const error = data?.find(({ name }) => name === project)?.error
  return error ? (
    <p class="notice">
      The project {project} is not up to date: {error}
    </p>
  ) : null
}

export function Commit({ job: { commit, ref, local_changes } }: { job: Job }) {
  if (!commit) return null
  return (
    <span title={commit}>
      {ref && `${ref} `}
      <code>{commit.slice(0, 8)}</code>
      {local_changes && ' with local changes'}
    </span>
  )
}
