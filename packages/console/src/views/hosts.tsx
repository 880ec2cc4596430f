import { plural } from '@exed/client/format'
import { useMemo, useState } from 'preact/hooks'
import { useLoad } from '../load.js'
import { Await, Empty, Heading, Problem, Table } from '../parts/basics.js'
import { Filter } from '../parts/filters.js'
import { link, type Route } from '../route.js'
import { mayRun, useSession } from '../session.js'

const PAGE = 100
/** Each by the names of Ansible's facts, and of Salt's grains. */
const KEY_FACTS = {
  System: ['ansible_distribution', 'ansible_distribution_version', 'os', 'osrelease'],
  Kernel: ['ansible_kernel', 'ansible_architecture', 'kernelrelease', 'cpuarch'],
  CPUs: ['ansible_processor_vcpus', 'num_cpus'],
  'Memory, MB': ['ansible_memtotal_mb', 'mem_total'],
  Addresses: ['ansible_all_ipv4_addresses', 'ipv4'],
  Python: ['ansible_python_version'],
}

function Facts({ host }: { host: string }) {
  const { client } = useSession()
  const loaded = useLoad(async () => (await client.run('facter', { target: host }))[host], [host])
  return (
    <Await loaded={loaded}>
      {(entry) => {
        if (entry?.msg) return <Problem error={new Error(entry.msg)} />
        const facts = (entry?.facts ?? {}) as Record<string, string>
        return (
          <>
            <dl>
              {Object.entries(KEY_FACTS).map(([title, names]) => (
                <div key={title}>
                  <dt>{title}</dt>
                  <dd>{names.flatMap((name) => facts[name] ?? []).join(' ') || '–'}</dd>
                </div>
              ))}
            </dl>
            <details>
              <summary>All facts</summary>
              <pre tabindex={0}>{JSON.stringify(facts, null, 2)}</pre>
            </details>
          </>
        )
      }}
    </Await>
  )
}

export function Hosts({ query }: Route) {
  const { client, principal } = useSession()
  const { pattern, host } = query
  const [shown, setShown] = useState(PAGE)
  const hosts = useLoad(() => client.hosts(pattern), [pattern], { afterMs: pattern ? 200 : 0 })
  const groups = useLoad(() => client.groups(), []).data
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
      <a key="host" href={link('hosts', { pattern, host: name })}>
        {name}
      </a>,
      memberships
        .filter(({ members }) => members.has(name))
        .map((group) => (
          <a key={group.name} class="chip" href={link('hosts', { pattern: group.name })}>
            {group.name}
          </a>
        )),
    ],
  })

  return (
    <>
      <Heading title="Hosts">
        {principal.role !== 'viewer' && (
          <a class="button" href={link('run', { targets: pattern ?? 'all' })}>
            Run on these
          </a>
        )}
      </Heading>
      <div class="filters">
        <Filter label="Pattern" name="pattern" query={query} placeholder="web*:!web3" />
        {hosts.data && <span class="muted">{plural(hosts.data.length, 'host')}</span>}
      </div>
      <div class="split">
        <div>
          <Await loaded={hosts}>
            {(names) =>
              names.length === 0 ? (
                <Empty title="No host matches">
                  A pattern is a host, a group, a wildcard such as web*, or several joined by ":".
                </Empty>
              ) : (
                <>
                  <Table head={['Host', 'Groups']} rows={names.slice(0, shown).map(row)} />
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
        </div>
        {host && (
          <aside class="card panel" aria-label={`About ${host}`}>
            <header>
              <h2>{host}</h2>
              <a href={link('jobs', { host })}>Its jobs</a>
            </header>
            {mayRun(principal, 'facter') ? (
              <Facts host={host} />
            ) : (
              <p class="muted">Gathering facts is an operation, which this token may not run.</p>
            )}
          </aside>
        )}
      </div>
    </>
  )
}
