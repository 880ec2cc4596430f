import { plural } from '@exed/client/format'
import { useMemo, useState } from 'preact/hooks'
import { useLoad } from '../load.js'
import { Await, Empty, Heading, Table } from '../parts/basics.js'
import { Drift } from '../parts/drift.js'
import { Filter } from '../parts/filters.js'
import { Warnings } from '../parts/warnings.js'
import { hostLink, link, type Route } from '../route.js'
import { mayRunOnHosts, useSession } from '../session.js'

const PAGE = 100

export function Hosts({ query }: Route) {
  const { client, principal } = useSession()
  const { pattern } = query
  const [shown, setShown] = useState(PAGE)
  const hosts = useLoad(() => client.selection(pattern), [pattern], { afterMs: pattern ? 200 : 0 })
  const groups = useLoad(() => client.groups(), []).data
  const drift = useLoad(() => client.drift(), [], { everyMs: 15_000 }).data ?? []
  const drifted = new Set(drift.map(({ host }) => host))
  const memberships = useMemo(
    () =>
      Object.entries(groups ?? {}).flatMap(([name, members]) =>
        ['all', 'ungrouped'].includes(name) ? [] : { name, members: new Set(members) },
      ),
    [groups],
  )
  const row = (name: string) => ({
    key: name,
    cells: [
      <a key="host" href={hostLink(name)}>
        {name}
      </a>,
      memberships
        .filter(({ members }) => members.has(name))
        .map((group) => (
          <a key={group.name} class="chip" href={link('hosts', { pattern: group.name })}>
            {group.name}
          </a>
        )),
      ...(drifted.size > 0 ? [<Drift key="drift" marks={drift.filter(({ host }) => host === name)} />] : []),
    ],
  })

  return (
    <>
      <Heading title="Hosts">
        {mayRunOnHosts(principal) && Boolean(hosts.data?.hosts.length) && (
          <a class="button" href={link('run', { targets: pattern ?? principal.hosts ?? 'all' })}>
            Run on these
          </a>
        )}
      </Heading>
      <div class="filters">
        <Filter label="Pattern" name="pattern" query={query} placeholder="web*:!web3" />
        {hosts.data && <span class="muted">{plural(hosts.data.hosts.length, 'host')}</span>}
      </div>
      <Warnings texts={hosts.data?.warnings} />
      <Await loaded={hosts}>
        {({ hosts: names }) =>
          names.length === 0 ? (
            <Empty title="No host matches">
              A pattern is a host, a group, a wildcard such as web*, or several joined by ":".
            </Empty>
          ) : (
            <>
              <Table
                head={['Host', 'Groups', ...(drifted.size > 0 ? ['Drift'] : [])]}
                rows={names
                  .toSorted((a, b) => Number(drifted.has(b)) - Number(drifted.has(a)))
                  .slice(0, shown)
                  .map(row)}
              />
              <div class="actions">
                {names.length > shown && (
                  <button type="button" onClick={() => setShown(shown + 4 * PAGE)}>
                    Show more
                  </button>
                )}
              </div>
            </>
          )
        }
      </Await>
    </>
  )
}
