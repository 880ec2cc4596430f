import { waitFor } from '@exed/testkit'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

/** An API and workers that end with the test, for jobs in three slices. */
export async function pool(t, size, { conf, env, makeFleet = bareFleet } = {}) {
  const { fleet, redis } = await makeFleet(t, { web: 6, local: true })
  const [api, ...workers] = await Promise.all(
    ['api', ...Array(size).fill('worker')].map((kind) => fleet.start(kind, conf, env)),
  )
  await waitFor('the workers', async () => (await api.get('/workers')).body.length === size)
  const submit = (script, more) =>
    api.submit('/deploy', scripted(script, { targets: ['web'], slices: 3, ...more }))
  const begun = (jid, count) =>
    waitFor('the slices', async () => Object.keys((await api.job(jid)).hosts).length === count)
  return { fleet, redis, api, workers, submit, begun }
}
export const slicesOn = (worker, jid) =>
  worker.log.filter((line) => line.jid === jid && line.msg === 'job started').map(({ slice }) => slice)
