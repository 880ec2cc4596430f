import { useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Table, When } from '../parts/basics.js'
import { useSession } from '../session.js'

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
