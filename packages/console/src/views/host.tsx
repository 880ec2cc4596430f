import { subjectOf } from '@exed/client/format'
import type { HostView } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction, useLoad } from '../load.js'
import { Await, Badge, Empty, Heading, Problem, Table, When } from '../parts/basics.js'
import { Drift } from '../parts/drift.js'
import { Incomplete } from '../parts/filters.js'
import { link, type Route } from '../route.js'
import { mayRun, mayRunOnHosts, useSession } from '../session.js'

/** Each by the names of Ansible's facts, and of Salt's grains. */
const KEY_FACTS = {
  System: ['ansible_distribution', 'ansible_distribution_version', 'os', 'osrelease'],
  Kernel: ['ansible_kernel', 'ansible_architecture', 'kernelrelease', 'cpuarch'],
  CPUs: ['ansible_processor_vcpus', 'num_cpus'],
  'Memory, MB': ['ansible_memtotal_mb', 'mem_total'],
  Addresses: ['ansible_all_ipv4_addresses', 'ipv4'],
  Python: ['ansible_python_version'],
}

function Facts({ host: { name, facts, facts_at }, onGathered }: { host: HostView; onGathered: () => void }) {
  const { client, principal } = useSession()
  const { busy, error, act } = useAction()
  async function gather(): Promise<void> {
    const [entry] = Object.values(await client.run('facter', { target: name }))
    if (entry?.msg) throw new Error(entry.msg)
    onGathered()
  }
  return (
    <aside class="card panel" aria-label={`About ${name}`}>
      <header>
        <h2>Facts</h2>
        {mayRun(principal, 'facter') && (
          <button type="button" disabled={busy} onClick={() => act(gather)}>
            Gather now
          </button>
        )}
      </header>
      <Problem error={error} />
      <p class="muted">
        {facts_at ? (
          <>
            Gathered <When seconds={facts_at} />
          </>
        ) : (
          'None have been gathered yet.'
        )}
      </p>
      {facts_at && (
        <>
          <dl>
            {Object.entries(KEY_FACTS).map(([title, names]) => (
              <div key={title}>
                <dt>{title}</dt>
                <dd>
                  {names
                    .flatMap((fact) => facts[fact] ?? [])
                    .map(String)
                    .join(' ') || '–'}
                </dd>
              </div>
            ))}
          </dl>
          <details>
            <summary>All facts</summary>
            <pre tabindex={0}>{JSON.stringify(facts, null, 2)}</pre>
          </details>
        </>
      )}
    </aside>
  )
}

function History({ host: { name, history, history_incomplete } }: { host: HostView }) {
  if (history.length === 0) return history_incomplete ? null : <Empty title="No job has ended on this host" />
  const rows = history.map((job) => ({
    key: job.jid,
    cells: [
      <a key="what" class="what" href={link(`jobs/${job.jid}`, { hosts: name })}>
        <b>{job.operate}</b> <code>{subjectOf(job)}</code>
      </a>,
      <Badge key="result" state={job.outcome} />,
      <When key="ended" seconds={job.endat} />,
    ],
  }))
  return <Table head={['Job', 'On this host', 'Ended']} rows={rows} />
}

export function HostPage({ id: name = '' }: Route) {
  const { client, principal } = useSession()
  const [gatherings, setGatherings] = useState(0)
  return (
    <>
      <Heading title={name}>
        {mayRunOnHosts(principal) && (
          <a class="button" href={link('run', { targets: name })}>
            Run on it
          </a>
        )}
      </Heading>
      <Await loaded={useLoad(() => client.host(name), [name, gatherings], { everyMs: 5000 })}>
        {(host) => (
          <>
            <p class="meta">
              <span>
                {host.groups.map((group) => (
                  <a key={group} class="chip" href={link('hosts', { pattern: group })}>
                    {group}
                  </a>
                ))}
              </span>
              {host.held_by ? (
                <a href={link(`jobs/${host.held_by}`)}>Held by job {host.held_by.slice(0, 8)}</a>
              ) : (
                <span>No job holds it</span>
              )}
              <Drift marks={host.drift} />
              <a href={link('jobs', { host: name })}>All its jobs</a>
            </p>
            <div class="split">
              <div>
                <History host={host} />
                <Incomplete why={host.history_incomplete} />
              </div>
              <Facts host={host} onGathered={() => setGatherings(gatherings + 1)} />
            </div>
          </>
        )}
      </Await>
    </>
  )
}
