import { Fleet, waitFor } from '@exed/testkit'
import { planningHook, siteFiles } from '../../../test/support/pull-requests.js'
import { Repository } from '../../../test/support/repository.js'
import { MockForge } from './mock-forge.js'

/** A server that plans the pull requests of one repository, on a GitHub and on a GitLab. */
export async function planningFleet(t) {
  const fleet = await Fleet.create({ local: true })
  t.teardown(() => fleet.close())
  const motd = fleet.write('hosts/motd', 'old\n')
  const trace = fleet.path('traces')
  fleet.write('traces/.keep', '')
  const origin = await Repository.create(fleet, 'origin', siteFiles(motd, 'old\n'))
  const forges = {}
  for (const kind of ['github', 'gitlab']) {
    forges[kind] = await MockForge.start(t, kind, `token-of-${kind}`)
    const token_file = fleet.write(`${kind}.token`, `\uFEFFtoken-of-${kind}\r\n`)
    fleet.conf[`forge.${kind}`] = { kind, url: forges[kind].url, token_file }
    fleet.conf[`hook.${kind}`] = { ...planningHook(kind), answer_within: 120 }
  }
  fleet.conf.api = { public_url: 'https://exed.example.com' }
  fleet.conf['project.site'] = {
    repository: origin.url,
    refs: 'feature/*',
    sandbox: true,
    vault_password_file: fleet.write('vault-password', 'open sesame'),
    sandbox_read: fleet.path('hosts'),
    sandbox_write: trace,
    environment_file: fleet.write('site.env', 'DB_PASSWORD=hunter2-hunter2\n'),
  }
  await fleet.useRedis()
  const token = await fleet.token('admin', 'admin')
  const start = async (...args) => (await fleet.start(...args)).as(token)
  const reported = (forge, number, pattern) =>
    waitFor(
      `a comment with ${pattern}`,
      () => forge.commentsOn(number).find(({ body }) => pattern.test(body)),
      120,
    )
  return { fleet, origin, motd, trace, forges, start, reported }
}
