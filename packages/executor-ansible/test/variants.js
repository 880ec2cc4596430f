import { fileURLToPath } from 'node:url'
import { Fleet } from '@exed/testkit'

const newer = fileURLToPath(new URL('../../../.cache/ansible-2.19', import.meta.url))

export const ANSIBLE_2_19 = { PATH: `${newer}/bin:${process.env.PATH}:/usr/sbin`, PYTHONPATH: `${newer}/lib` }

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
