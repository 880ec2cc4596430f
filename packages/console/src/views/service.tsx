import { subjectOf } from '@exed/client/format'
import type { AuditRecord } from '@exed/core'
import { useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Table, When } from '../parts/basics.js'
import { Filter, Pager } from '../parts/filters.js'
import { link, type Route } from '../route.js'
import { useSession } from '../session.js'
import { hostsInBrief } from './jobs.js'

export function Workers() {
  const { client } = useSession()
  return (
    <>
      <Heading title="Workers" />
      <Await loaded={useLoad(() => client.workers(), [], { everyMs: 2000 })}>
        {(workers) =>
          workers.length > 0 ? (
            <Table
              head={['Worker', 'State', 'Pool', 'Jobs', 'Links', 'Version', 'Last seen']}
              rows={workers
                .toSorted((a, b) => a.pool.localeCompare(b.pool) || a.pid - b.pid)
                .map((worker) => ({
                  key: worker.id,
                  cells: [
                    <>
                      <b>{worker.host}</b> <span class="muted">pid {worker.pid}</span>
                    </>,
                    <Badge key="state" state={worker.alive ? 'alive' : 'silent'} />,
                    worker.pool,
                    `${worker.running} of ${worker.capacity}`,
                    worker.links,
                    worker.version,
                    <When key="seen" seconds={worker.last_seen} />,
                  ],
                }))}
            />
          ) : (
            <Empty title="No worker is running">
              Jobs wait until you start one with <code>exed worker</code>.
            </Empty>
          )
        }
      </Await>
    </>
  )
}

export function Audit({ query }: Route) {
  const { client } = useSession()
  const { actor, action, outcome, host, cursor } = query
  const filter = { actor, action, outcome, host, cursor, limit: 50 }
  const loaded = useLoad(() => client.audit(filter), [filter], { everyMs: 5000, afterMs: 200 })
  const row = (record: AuditRecord, index: number) => {
    const what = (
      <>
        <b>{record.action}</b>{' '}
        <code>
          {subjectOf({ operate_args: Object(record.args) }) ||
            (record.operate ?? record.path)?.replace(record.action, '')}
        </code>
      </>
    )
    return {
      key: `${record.time} ${index}`,
      cells: [
        <When key="when" seconds={Date.parse(record.time) / 1000} />,
        <>
          {record.actor} <span class="muted">{record.ip}</span>
        </>,
        record.jid ? (
          <a key="what" class="what" href={link(`jobs/${record.jid}`)}>
            {what}
          </a>
        ) : (
          <span key="what" class="what">
            {what}
          </span>
        ),
        hostsInBrief(record.hosts ?? []),
        <>
          <Badge state={record.outcome} /> <span class="muted">{record.message}</span>
        </>,
      ],
    }
  }
  return (
    <>
      <Heading title="Audit" />
      <div class="filters">
        <Filter label="Actor" name="actor" query={query} />
        <Filter label="Action" name="action" query={query} placeholder="deploy, cancel, …" />
        <Filter
          label="Outcome"
          name="outcome"
          query={query}
          choices={['accepted', 'done', 'failed', 'refused', 'cancelled', 'approved', 'deleted']}
        />
        <Filter label="Host" name="host" query={query} />
      </div>
      <Await loaded={loaded}>
        {({ items, next }) => (
          <>
            {items.length > 0 ? (
              <Table head={['When', 'Who', 'What', 'Hosts', 'Outcome']} rows={items.map(row)} />
            ) : (
              <Empty title="No records">Every operation, approval and refusal is recorded here.</Empty>
            )}
            <Pager query={query} next={next} />
          </>
        )}
      </Await>
    </>
  )
}
