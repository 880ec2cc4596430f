import { foldHosts, formatDuration, plural, subjectOf } from '@exed/client/format'
import type { Job, OperationName, Phase } from '@exed/core'
import { Fragment } from 'preact'
import { useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Table, When } from '../parts/basics.js'
import { DateFilters, ExactHost, Filter, Incomplete, Pager, timesOf } from '../parts/filters.js'
import { Matches } from '../parts/matches.js'
import { Commit } from '../parts/project.js'
import { hostLink, link, type Route } from '../route.js'
import { OPERATION_TITLES } from '../run/operations.js'
import { mayOperate, useSession } from '../session.js'

const PHASES: Phase[] = [
  'running',
  'queued',
  'awaiting_approval',
  'done',
  'failed',
  'cancelled',
  'timed_out',
  'lost',
]

export function durationOf({ startat, endat, not_run, waiting }: Job): string {
  if (not_run) return 'not run'
  if (waiting?.reason === 'run_at') return 'not yet due'
  const seconds = Math.max(0, (endat || Math.floor(Date.now() / 1000)) - startat)
  return seconds < 1 ? '< 1 s' : formatDuration(seconds * 1000)
}

export function hostsInBrief(hosts: readonly string[]): string {
  const folded = foldHosts(hosts)
  return folded.length > 40 && hosts.length > 1 ? plural(hosts.length, 'host') : folded
}

export function Jobs({ query }: Route) {
  const { client, principal } = useSession()
  const { phase, operate, host, cursor, what, by, on } = query
  const id = query.id?.trim().toLowerCase()
  const search = {
    subject: what,
    text: query.text?.trim() ? query.text : undefined,
    prefix: id,
    actor_contains: by?.trim(),
    host_contains: on?.trim(),
    ...timesOf(query),
  }
  const isSearch = Object.values(search).some(Boolean)
  const filter = { phase: phase as Phase, operate: operate as OperationName, host, cursor, ...search }
  // A search may go through all jobs.
  const pace = isSearch ? { everyMs: 10_000, afterMs: 200 } : { everyMs: 1500 }
  const loaded = useLoad(() => client.jobs(filter), [filter], pace)
  const hasCommits = loaded.data?.items.some(({ commit }) => commit)
  const row = (job: Job) => ({
    key: job.jid,
    cells: [
      <Fragment key="what">
        <a class="what" href={link(`jobs/${job.jid}`)}>
          {job.part_of && <span class="muted">step {job.part_of.step}: </span>}
          <b>{job.operate}</b> <code>{subjectOf(job)}</code>
        </a>
        {job.matches && <Matches job={job} sought={search.text ?? ''} />}
      </Fragment>,
      <Badge key="phase" state={job.phase} />,
      <a
        key="hosts"
        href={job.targets.length === 1 ? hostLink(job.targets[0]!) : link(`jobs/${job.jid}`, { tab: 'grid' })}
      >
        {hostsInBrief(job.targets)}
      </a>,
      ...(hasCommits ? [<Commit key="commit" job={job} />] : []),
      job.actor,
      <When key="when" seconds={job.startat} />,
      durationOf(job),
    ],
  })

  return (
    <>
      <Heading title="Jobs">
        {mayOperate(principal) && (
          <a class="button primary" href={link('run')}>
            Run something
          </a>
        )}
      </Heading>
      <div class="filters">
        <Filter label="Phase" name="phase" query={query} choices={PHASES} />
        <Filter label="Operation" name="operate" query={query} choices={Object.keys(OPERATION_TITLES)} />
        <Filter label="Ran" name="what" query={query} placeholder="playbook, command, …" />
        <Filter label="Output" name="text" query={query} placeholder="part of a line" />
        <Filter label="Host" name="on" query={query} placeholder="part of its name" />
        <Filter label="By" name="by" query={query} placeholder="part of a name" />
        <Filter label="Id" name="id" query={query} placeholder="its start" />
        <DateFilters query={query} />
        <ExactHost query={query} />
      </div>
      <Await loaded={loaded}>
        {({ items, next, incomplete }) => (
          <>
            {items.length > 0 ? (
              <Table
                head={['Job', 'Phase', 'Hosts', ...(hasCommits ? ['Commit'] : []), 'By', 'Started', 'Took']}
                rows={items.map(row)}
              />
            ) : incomplete ? (
              <Empty title="No job matches so far" />
            ) : phase || operate || host || isSearch ? (
              <Empty title="No job matches">
                <a href={link('jobs')}>Clear the filters</a>
              </Empty>
            ) : (
              <Empty title="No jobs yet">
                They appear here as they start, from the API, the command line or the Run page.
              </Empty>
            )}
            <Incomplete why={incomplete} />
            <Pager query={query} next={next} />
          </>
        )}
      </Await>
    </>
  )
}
