import { fileURLToPath } from 'node:url'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scriptedFleet } from '../../../test/support/scripted.js'
import { ON_A_TERMINAL } from './terminal.js'

const EXED = fileURLToPath(new URL('../../../bin/exed', import.meta.url))
const { fleet } = await scriptedFleet(t, { local: true })
const { command } = stepsFor(fleet)
const [admin, junior] = [
  await fleet.token('admin', 'admin'),
  await fleet.token('junior', 'operator', '--needs-approval'),
]
const api = (await fleet.start()).as(admin)
const env = { EXED_URL: api.url, EXED_TOKEN: admin }
const exed = (line, more) => fleet.exed(line.split(' '), { env: { ...env, ...more } })

async function converse(line, ...exchanges) {
  const child = fleet.spawn([...ON_A_TERMINAL, EXED, ...line.split(' ')], { env: { ...env, NO_COLOR: '1' } })
  for (const [question, answer] of exchanges) {
    await waitFor(question, () => child.stdout.includes(question))
    if (typeof answer === 'function') child.process.stdin.write(`${await answer()}\r`)
    else child.process.stdin.write(`${answer}\r`)
  }
  return { code: await child.exited, stdout: child.stdout }
}

const inputs = {
  host: { hosts: 'web' },
  count: { type: 'integer', description: 'How many' },
  key: { type: 'string', secret: true },
}
const variables = { COUNT: { $input: 'count' }, KEY: { $input: 'key' } }
writeRunbook(fleet, 'greet', {
  description: 'Says hello',
  inputs,
  steps: [
    command(
      'say',
      `echo "$COUNT $KEY" | tee ${fleet.path('said')}; test $COUNT -lt 5`,
      [{ $input: 'host' }],
      { env: variables },
    ),
  ],
})
fleet.write(
  'playbooks/motd.yml',
  play({ copy: { content: '{{ text }}\n', dest: fleet.path('motd') } }, { name: 'reload', command: 'true' }),
)

await t.test('a runbook takes its inputs from flags, or asks for them', async (t) => {
  t.match((await exed('runbooks')).stdout, /greet +host, count, key +Says hello/)
  t.match(await exed('runbook greet -e host=web1'), {
    code: 1,
    stderr: 'the runbook needs -e count=… --secret key',
  })
  t.match(await exed('runbook greet --secret count', { count: '1' }), {
    code: 1,
    stderr: 'does not declare count as secret',
  })
  const failed = await exed('runbook greet -e host=web1 -e count=7 --secret key', {
    key: 'from-the-environment',
  })
  t.match(failed, {
    code: 2,
    stdout: /STEP \[say\]\n7 \*{8}\n[^]*To go on from the step that did not succeed: exed jobs retry/,
  })

  const asked = await converse(
    'runbook greet',
    ['host (web[1-2]): ', 'web2'],
    ['count (How many): ', '3'],
    ['key: ', 'typed-unseen'],
  )
  t.strictSame([asked.code, fleet.read('said')], [0, '3 typed-unseen\n'])
  t.notMatch(asked.stdout, 'typed-unseen')

  await exed(
    'schedules put nightly @daily runbook greet inputs.host=web1 inputs.count=2 inputs.key=scheduled',
  )
  t.strictSame([(await exed('schedules run nightly')).code, fleet.read('said')], [0, '2 scheduled\n'])
  t.equal((await exed('run web1 --env A=$(b) -- echo "$A"')).stdout, '$(b)\n')
})

await t.test('--plan shows the diffs, and asks', async (t) => {
  const line = (text) => `playbook web1 motd.yml -e text=${text} --plan`
  const declined = await converse(line('one'), ['Apply it? [y/N] ', ''])
  t.match(
    declined.stdout,
    /\+one[^]*could not judge 1 step: reload[^]*The plan changes 1 host: web1[^]*It was not applied/,
  )
  t.notOk(fleet.has('motd'))
  t.strictSame([(await converse(line('one'), ['Apply it?', 'y'])).code, fleet.read('motd')], [0, 'one\n'])

  const meanwhile = () => api.run('/execute', { targets: ['web1'], cmd: 'true' }).then(() => 'y')
  t.match(await converse(line('two'), ['Apply it?', meanwhile]), { code: 1, stdout: 'the plan is stale' })

  const [, plan] = /exed jobs apply (\w+)/.exec((await exed(line('three'))).stderr)
  const jid = (await exed(`jobs apply ${plan} --detach`, { EXED_TOKEN: junior })).stdout.trim()
  t.match(
    (await exed(`jobs show ${jid}`)).stdout,
    /It applies the plan[^]*-one\n +\+three[^]*awaiting approval/,
    'the approver sees it',
  )
  await exed(`jobs approve ${jid}`)
  await api.ended(jid)
  t.equal(fleet.read('motd'), 'three\n')
})
