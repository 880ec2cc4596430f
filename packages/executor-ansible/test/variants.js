import { Fleet, mustRun } from '@exed/testkit'

/** The minor version of the ansible-core on the PATH, such as 14. */
export const MINOR = Number(/core 2\.(\d+)/.exec(await mustRun(['ansible', '--version']))[1])

/** A fleet and an `exed up` that end with the test. */
export async function setUp(t, { env = {}, conf = {}, web } = {}) {
  const fleet = await Fleet.create({ web })
  t.teardown(() => fleet.close())
  fleet.env = env
  fleet.conf = { runner: { executor: 'ansible' }, ...conf }
  return { fleet, exed: await fleet.start() }
}

/** The [name, status] of a host's entries, without the announcements. */
export function steps(job, host = 'web1') {
  return job.return_data[host]
    .filter(({ status }) => status !== 0)
    .map(({ name, status }) => [name.replace(/.* : /, ''), status])
}
