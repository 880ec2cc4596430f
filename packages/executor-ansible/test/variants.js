import { Fleet, Relay } from '@exed/testkit'

/** A fleet and an `exed up` that end with the test. */
export async function setUp(t, { env = {}, conf = {}, web } = {}) {
  const fleet = await Fleet.create({ web })
  t.teardown(() => fleet.close())
  fleet.env = env
  fleet.conf = { runner: { executor: 'ansible' }, ...conf }
  return { fleet, exed: await fleet.start() }
}

/** Leads one host's connections through a relay that ends with the test. */
export async function throughRelay(t, fleet, host) {
  const relay = await Relay.start(fleet.sshd.port)
  t.teardown(() => relay.close())
  const variables = {
    ansible_port: relay.port,
    ansible_ssh_extra_args: `-o HostKeyAlias=[127.0.0.1]:${fleet.sshd.port}`,
  }
  fleet.write(`host_vars/${host}.json`, JSON.stringify(variables))
  return relay
}

/** The [name, status] of a host's entries, without the announcements. */
export function steps(job, host = 'web1') {
  return job.return_data[host]
    .filter(({ status }) => status !== 0)
    .map(({ name, status }) => [name.replace(/.* : /, ''), status])
}
