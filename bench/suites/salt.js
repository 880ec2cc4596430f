import assert from 'node:assert/strict'
import { MINIONS, Salt } from '../../test/support/salt.js'
import { clientOf, race, report, round } from '../measure.js'

export default async function salt(context) {
  const master = await Salt.start(context)
  const call = clientOf(await master.fleet.start())
  for (const minions of [MINIONS.slice(0, 1), MINIONS]) {
    const echoed = (answers) =>
      assert.deepEqual(
        minions.map((id) => answers[id].stdout),
        minions.map(() => 'hello'),
      )
    const exed = async () => echoed(await call(`/execute?cmd=echo+hello&target=${minions.join()}`))
    const command = {
      client: 'local',
      tgt: minions,
      tgt_type: 'list',
      fun: 'cmd.run_all',
      kwarg: { cmd: 'echo hello', python_shell: true },
    }
    const times = await race(21, { exed, peer: async () => echoed(await master.call(command)) })
    report(
      `GET /execute on ${minions.length} of the minions, against salt-api`,
      times.exed / times.peer,
      'as long',
      {
        atMost: 1.2,
        detail: `${round(times.exed)} ms against ${round(times.peer)} ms`,
      },
    )
    const before = master.publishes()
    await exed()
    report('  publishes for it', master.publishes() - before, '', { atMost: 1 })
  }
}
