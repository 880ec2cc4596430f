import { fileURLToPath } from 'node:url'
import { Fleet } from '@exed/testkit'

const modules = fileURLToPath(new URL('../../../test/plugins', import.meta.url))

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

/** The body of a deploy that the scripted executor plays out. */
export function scripted(script, more = {}) {
  return { targets: ['web1'], role: 'scripted', extra_vars: script, ...more }
}

export const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
