import { fileURLToPath } from 'node:url'
import { Fleet } from '../../packages/testkit/dist/index.js'

const modules = fileURLToPath(new URL('../plugins', import.meta.url))

/**
 * A fleet with a Redis. Its commands go to the "scripted" executor, which answers at once and
 * can be told what to report; every other operation goes to Ansible.
 */
export async function scriptedFleet(t, options) {
  const fleet = await Fleet.create(options)
  t.teardown(() => fleet.close())
  fleet.conf.runner = { modules, executor: 'scripted, ansible' }
  return { fleet, redis: await fleet.useRedis() }
}

/** The same with no Ansible and no sshd, which halves what a server's start costs. */
export async function bareFleet(t, options) {
  const fleet = await Fleet.create({ ...options, local: true })
  t.teardown(() => fleet.close())
  fleet.addPlugin(new URL('./bare-executor.js', import.meta.url))
  fleet.conf.runner = { executor: 'scripted' }
  return { fleet, redis: await fleet.useRedis() }
}

/** For all servers of a test that waits for a lease to run out. A busy machine would miss the beats of a shorter one. */
export const SHORT_LEASE = { EXED_TEST_LEASE: '9' }

/** The body of a deploy that the scripted executor plays out. */
export function scripted(script, more = {}) {
  return { targets: ['web1'], role: 'scripted', extra_vars: script, ...more }
}

export const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
