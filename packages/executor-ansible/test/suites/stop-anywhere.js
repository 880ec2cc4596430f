import { setTimeout as sleep } from 'node:timers/promises'
import { waitFor } from '@exed/testkit'

/** `moments` are milliseconds after a step was announced, or, if negative, that long after the job was accepted. */
export async function stopAnywhere(t, { fleet, exed }, moments) {
  await t.test('wherever a run is stopped, the next one works', async (t) => {
    const tasks = (shell) => [{ name: 'step', shell }, { stat: { path: '/' } }]
    fleet.role('endless', tasks('sleep 600'))
    fleet.role('brief', tasks('true'))
    for (const moment of moments) {
      const jid = await exed.submit('/deploy', { targets: ['web1'], role: 'endless' })
      if (moment >= 0)
        await waitFor('the step', async () => (await exed.job(jid)).return_data.web1.length > 1)
      await sleep(Math.abs(moment))
      await exed.post(`/jobs/${jid}/cancel`)
      const stopped = await exed.ended(jid)
      const next = await exed.run('/deploy', { targets: ['web1'], role: 'brief', timeout: 45 })
      const command = await exed.get('/execute', {
        target: 'web1',
        cmd: 'true',
        executor: 'ansible',
        timeout: 45,
      })
      t.strictSame(
        [stopped.phase, next.phase, command.body.web1.rtc],
        ['cancelled', 'done', 0],
        `at ${moment} ms`,
      )
    }
  })
}
