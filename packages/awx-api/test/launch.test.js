import t from 'tap'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'
import { awxOf, v2 } from './support.js'

const { fleet } = await bareFleet(t)
const greet = (targets) => ({
  name: 'greet',
  operate: 'execute',
  request: { targets, cmd: 'echo "hello $WHO"', env: { WHO: { $input: 'who' } } },
})
const who = { type: 'string' }
writeRunbook(fleet, 'greet', {
  title: 'Greet: web (EU)',
  awx_id: 7,
  inputs: { who, limit: { type: 'string', hosts: 'web', patterns: true, default: 'web' } },
  steps: [greet([{ $input: 'limit' }])],
})
writeRunbook(fleet, 'fixed', { inputs: { who }, steps: [greet(['web'])] })
const server = await fleet.start('up', { awx: { enabled: true } })
const awx = awxOf(server)

await t.test('a template is found by name, launched and followed', async (t) => {
  t.match(await awx.list('job_templates', { name: 'Greet: web (EU)' }), [
    {
      id: 7,
      ask_limit_on_launch: true,
      survey_enabled: true,
      related: { launch: v2('job_templates/7/launch') },
    },
  ])
  const launched = await awx.launch('job_templates/7', {
    limit: 'web2',
    extra_vars: 'who: Ada\nother: 1',
    forks: 3,
  })
  t.strictSame(launched.ignored_fields, { forks: 3, extra_vars: { other: 1 } })
  const job = await awx.ended(launched)
  t.hasStrict(job, {
    status: 'successful',
    failed: false,
    job_template: 7,
    limit: 'web2',
    extra_vars: '{"who":"Ada"}',
  })
  t.match(
    await awx.stdout(job),
    /changed: \[web2\] => \{[^]*"stdout": "hello Ada"[^]*PLAY RECAP \*+\nweb2 +: ok=1 /,
  )
  t.strictSame((await server.job(job.exed.jid)).targets, ['web2'])
})

await t.test('a limit that would be ignored is refused, and so is a change', async (t) => {
  const launch = (body) => server.post(v2('job_templates/fixed/launch'), body)
  t.match(await launch({ limit: 'web1', extra_vars: { who: 'x' } }), {
    status: 400,
    body: { limit: [/more hosts/] },
  })
  t.hasStrict(await launch({}), { status: 400, body: { variables_needed_to_start: ["'who' value missing"] } })
  t.match(await server.call('PATCH', v2('job_templates/7')), {
    status: 405,
    body: { detail: /runbooks' files/ },
  })
  t.equal((await awx.read(v2('jobs'))).count, 1)
})
