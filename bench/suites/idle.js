// What an API costs that nobody calls. With BASELINE set to the bin/exed of another checkout, against that.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { Fleet, Server } from '../../packages/testkit/dist/index.js'
import { median, report } from '../measure.js'

const ROUNDS = 9
const OWN = fileURLToPath(new URL('../../bin/exed', import.meta.url))
const WITH_PROVIDER = {
  'oidc.corp': { issuer: 'http://127.0.0.1:1', client_id: 'exed', audience: 'exed' },
  'grant.ops': { provider: 'corp', 'claim.groups': 'ops', role: 'admin' },
}

export default async function (t) {
  const fleet = await Fleet.create({ local: true })
  t.teardown(() => fleet.close())
  await fleet.useRedis()
  await fleet.token('admin', 'admin')
  const { BASELINE } = process.env
  const kinds = { plain: [OWN], provider: [OWN, WITH_PROVIDER], ...(BASELINE && { baseline: [BASELINE] }) }
  const samples = []
  for (let round = 0; round < ROUNDS; round++) {
    for (const [kind, [exed, conf]] of Object.entries(kinds)) {
      const started = performance.now()
      const server = await new Server(fleet.spawn([exed, 'api', '-c', fleet.configure(conf)])).ready()
      const ms = performance.now() - started
      await server.logged(/is resident/)
      const kilobytes = Number(
        /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1],
      )
      samples.push({ kind, 'start time': ms, 'idle memory': kilobytes / 1024 })
      await server.child.stop()
    }
  }
  const of = (kind, what) => median(samples.filter((one) => one.kind === kind).map((one) => one[what]))
  for (const [kind, other] of [['provider', 'plain'], ...(BASELINE ? [['plain', 'baseline']] : [])]) {
    for (const what of ['start time', 'idle memory']) {
      const [own, theirs] = [of(kind, what), of(other, what)]
      report(`${what}: ${kind} against ${other}`, own / theirs, 'times', {
        atMost: 1.1,
        detail: `${own.toFixed(0)} against ${theirs.toFixed(0)}`,
      })
    }
  }
}
