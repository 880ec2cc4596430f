import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { Fleet } from '../../packages/testkit/dist/index.js'
import { clientOf, race, report, round, timed } from '../measure.js'

const [FEW, MANY] = [200, 2000]

const runbookOf = (index) => `description: Release the service ${index}
inputs:
  version: {type: string, pattern: '^v${index}[.0-9]*$'}
steps:
  - name: migrate
    operate: playbook
    request: {targets: [web], playbook: p${index}.yml, extra_vars: {version: {$input: version}}}
  - name: check
    operate: execute
    request: {targets: [web], cmd: check ${index}}
`

export default async function runbooks({ teardown }) {
  const fleet = await Fleet.create({ local: true })
  teardown(() => fleet.close())
  await fleet.useRedis()
  for (const [project, count] of Object.entries({ few: FEW, many: MANY })) {
    fleet.conf[`project.${project}`] = { workdir: fleet.path(project) }
    for (let index = 0; index < count; index++) {
      fleet.write(`${project}/runbooks/r${index}.yml`, runbookOf(index))
      fleet.write(`${project}/playbooks/p${index}.yml`, '- hosts: all\n')
    }
  }
  const call = clientOf(await fleet.start('api'))
  const listing = (project, count) => async () =>
    assert.equal((await call(`/runbooks?project=${project}`)).filter(({ error }) => !error).length, count)

  const first = await timed(listing('many', MANY))
  const times = await race(11, { few: listing('few', FEW), many: listing('many', MANY) })
  const against = (ms, other) => `${round(ms)} ms against ${round(other)} ms`
  report('2,000 runbooks, none changed', times.many, 'ms', { atMost: 200 })
  report('  against their first listing', first / times.many, 'times', {
    atLeast: 10,
    detail: against(times.many, first),
  })
  report('  against 200', times.many / times.few, 'as long', {
    atMost: 12,
    detail: against(times.many, times.few),
  })

  const keys = Array.from({ length: 20_000 }, (_, index) => `  key${index}: 1\n`).join('')
  fleet.write('few/runbooks/wide.yml', `x-keys:\n${keys}${runbookOf(0)}`)
  const endless = `{pattern: '^([a-z0-9]+-?)+$', default: release-${'0'.repeat(40)}.1}`
  fleet.write('few/runbooks/endless.yml', runbookOf(0).replace(/\{type.*/, endless))
  const reading = listing('few', FEW + 1)().then(() => true)
  let slowest = 0
  while (!(await Promise.race([reading, sleep(5, false)])))
    slowest = Math.max(slowest, await timed(() => call('/healthz')))
  report('slowest /healthz while two costly runbooks are read', slowest, 'ms', { atMost: 100 })
}
