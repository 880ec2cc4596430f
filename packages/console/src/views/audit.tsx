import { describeRecord } from '@exed/client/audit'
import { isContainer } from '@exed/client/format'
import type { AuditRecord } from '@exed/core'
import { useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Table, When } from '../parts/basics.js'
import { DateFilters, ExactHost, Filter, Incomplete, Pager, timesOf } from '../parts/filters.js'
import { link, type Route, setQuery } from '../route.js'
import { useSession } from '../session.js'
import { hostsInBrief } from './jobs.js'

const OUTCOMES = ['accepted', 'done', 'failed', 'refused', 'cancelled', 'approved', 'deleted']
const LONGEST_ARGUMENTS = 160

function Arguments({ args }: Pick<AuditRecord, 'args'>) {
  const isEmpty = (value: unknown) => isContainer(value) && Object.keys(value).length === 0
  // A long request is stored as the start of its text.
  const fields = isContainer(args) ? Object.entries(args).filter(([, value]) => !isEmpty(value)) : []
  const brief =
    typeof args === 'string'
      ? args
      : fields.map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(', ')
  if (brief.length <= LONGEST_ARGUMENTS) return <small class="arguments">{brief}</small>
  return (
    <details class="arguments">
      <summary>{brief.slice(0, LONGEST_ARGUMENTS)}…</summary>
      <pre tabindex={0}>{typeof args === 'string' ? args : JSON.stringify(args, null, 2)}</pre>
    </details>
  )
}

function What({ record }: { record: AuditRecord }) {
  const { jid, project, action, outcome, args } = record
  const { deed, work } = describeRecord(record)
  const words = (
    <>
      <b>{deed}</b> {work && <code>{work}</code>}
    </>
  )
  return (
    <>
      {jid && !(action === 'delete' && outcome === 'deleted') ? (
        <a class="what" href={link(`jobs/${jid}`, { project })}>
          {words}
        </a>
      ) : (
        <span class="what">{words}</span>
      )}
      {action !== 'end' && <Arguments args={args} />}
    </>
  )
}

export function Audit({ query }: Route) {
  const { client, project, projects } = useSession()
  const { actor, action, outcome, host, on, cursor } = query
  const isOfAll = projects.length > 1 && query.own !== '1'
  const search = {
    actor_contains: actor?.trim(),
    host_contains: on?.trim(),
    action: action?.trim() || undefined,
    outcome,
    host,
    ...timesOf(query),
  }
  const filter = { ...search, project: query.own === '1' ? project : undefined, cursor, limit: 50 }
  const loaded = useLoad(() => client.audit(filter), [filter], { everyMs: 5000, afterMs: 200 })
  const row = (record: AuditRecord, index: number) => ({
    key: `${record.time} ${index}`,
    cells: [
      <When key="when" seconds={Date.parse(record.time) / 1000} isDated />,
      <>
        {record.actor} <span class="muted">{record.ip}</span>
      </>,
      <What key="what" record={record} />,
      ...(isOfAll ? [record.project] : []),
      hostsInBrief(record.hosts ?? []),
      <>
        <Badge state={record.outcome} /> <span class="muted">{record.message}</span>
      </>,
    ],
  })
  return (
    <>
      <Heading title="Audit" />
      <div class="filters">
        <Filter label="Actor" name="actor" query={query} placeholder="part of a name" />
        <Filter label="Action" name="action" query={query} placeholder="deploy, cancel, …" />
        <Filter label="Outcome" name="outcome" query={query} choices={OUTCOMES} />
        <Filter label="Host" name="on" query={query} placeholder="part of its name" />
        <DateFilters query={query} />
        {projects.length > 1 && (
          <label class="check">
            <input
              type="checkbox"
              checked={isOfAll}
              onChange={() => setQuery({ own: isOfAll ? '1' : undefined, cursor: undefined })}
            />{' '}
            All projects
          </label>
        )}
        <ExactHost query={query} />
      </div>
      <Await loaded={loaded}>
        {({ items, next, incomplete }) => (
          <>
            {items.length > 0 ? (
              <Table
                head={['When', 'Who', 'What', ...(isOfAll ? ['Project'] : []), 'Hosts', 'Outcome']}
                rows={items.map(row)}
              />
            ) : next ? (
              <Empty title="None among these records">Older ones may match.</Empty>
            ) : (
              <Empty title={Object.values(search).some(Boolean) ? 'No record matches' : 'No records'}>
                Every operation, approval and refusal is recorded here.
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
