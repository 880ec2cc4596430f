// npm run chaos [-- JOBS [SEED [single|failover|history]]]: real jobs on real hosts, while every kind of process is killed and frozen.
// It runs on a single Redis, on a group with sentinels whose primary is killed, and with a history database.
import { readdirSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { Fleet, freePort, Relay, Sentinels, waitFor } from '../packages/testkit/dist/index.js'
import { startDialling } from '../test/support/dial-out.js'
import { caughtUp, useHistory } from '../test/support/postgres.js'
import { inParallel } from './measure.js'

const JOBS = Number(process.argv[2] ?? 1000)
let state = Number(process.argv[3] ?? (Date.now() % 100_000) + 1)
console.log(`${JOBS} jobs, seed ${state}`)
const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
const pick = (list) => list[Math.floor(random() * list.length)]

/** The network is that between the APIs and the workers that dial out. */
const HARMS = {
  primary: ['killed'],
  network: ['cut', 'delayed', 'half-open', 'silent'],
  database: ['killed', 'frozen', 'cut'],
}

let fleet
process.once('SIGINT', () => void fleet.close().then(() => process.exit(130)))
for (const storage of process.argv[4] ? [process.argv[4]] : ['single', 'failover', 'history']) {
  console.log(`\n${storage}`)
  fleet = await Fleet.create({ web: 8 })
  const postgres = storage === 'history' ? await useHistory(fleet, { recent_jobs: 10 }) : undefined
  await trial(storage === 'failover' ? await withSentinels() : await withOneRedis(), postgres)
    // Printed at once, since closing the fleet makes the servers that are starting fail too.
    .catch((error) => console.error(error) ?? (process.exitCode = 1))
    .finally(() => fleet.close())
}

async function withOneRedis() {
  // Its journal stays whole, for auditInJournal.
  const settings = ['--auto-aof-rewrite-percentage', '0']
  const redis = await fleet.useRedis(...settings)
  return { kind: 'redis', server: redis, start: () => redis.start(...settings) }
}

async function withSentinels() {
  const group = await Sentinels.start(fleet)
  fleet.conf.runner = { redis_url: group.url, redis_replicas: 1 }
  return { kind: 'primary', server: group }
}

/** Each step appends its name to the run's label. With `fail`, the third fails. */
function chain() {
  const [label, targets] = [{ $input: 'label' }, [{ $input: 'host' }]]
  const step = (name, then = 'true') => ({
    name,
    operate: 'execute',
    request: {
      targets,
      cmd: `echo $LABEL/${name} >> ${fleet.path('lines')}.$FLEET_HOST; ${then}`,
      env: { LABEL: label, FAIL: { $input: 'fail' } },
    },
  })
  return {
    inputs: { label: { type: 'string' }, host: { hosts: 'web' }, fail: { type: 'boolean' } },
    steps: [
      { name: 'first', operate: 'deploy', request: { targets, role: 'append', extra_vars: { label } } },
      { name: 'ask', approve: 'Go on?' },
      { parallel: [step('left', 'test $FAIL = false'), step('right')] },
      step('last'),
    ],
    on_failure: [step('undo')],
    always: [step('tidy')],
  }
}

/** A graph that makes a host, finds it, and has a runbook work on it and on one that other runs hold. */
function estate() {
  const {
    inputs,
    steps: [first],
    always,
  } = chain()
  const [label, host, fail] = ['label', 'host', 'fail'].map((name) => ({ $input: name }))
  const step = (name, targets, then = 'true') => ({
    name,
    operate: 'execute',
    request: {
      targets,
      cmd: `echo $LABEL/${name} >> ${fleet.path('lines')}.$FLEET_HOST; ${then}`,
      env: { LABEL: label, FAIL: fail, MADE: { $input: 'made' } },
    },
  })
  const made = { made: { hosts: 'all', patterns: true }, other: { hosts: 'web' } }
  const inner = { label, host, fail, made: { $input: 'made' }, other: { $input: 'other' } }
  fleet.write(
    'runbooks/inner.yml',
    JSON.stringify({
      inputs: { ...inputs, ...made },
      steps: [step('fresh', [{ $input: 'made' }]), { ...step('crossing', [{ $input: 'other' }]), after: {} }],
    }),
  )
  return {
    inputs: { ...inputs, ...made },
    steps: [
      first,
      step('make', [host], `printf '[made]\\n%s\\n' $MADE >> ${fleet.path('inventory')}`),
      { name: 'find', refresh: 'inventory' },
      { name: 'within', operate: 'runbook', request: { runbook: 'inner', inputs: inner } },
      { ...step('left', [host], 'test $FAIL = false'), after: { success: ['first'] } },
      { name: 'soak', wait: 0.5 },
      { ...step('mend', [host]), after: { failure: ['left'] } },
      { name: 'ask', approve: 'Go on?', after: { success: ['soak', 'mend'] }, join: 'any' },
      { ...step('last', [host]), after: { success: ['ask', 'within'] } },
    ],
    always,
  }
}

async function approveAll(anApi, signal) {
  while (await sleep(300, true, { signal }).catch(() => false)) {
    const call = (method, path) =>
      anApi()
        .call(method, path, { signal: AbortSignal.timeout(2000) })
        .catch(() => ({}))
    const { status, body } = await call('GET', '/jobs?phase=awaiting_approval')
    if (status === 200) await Promise.all(body.map((jid) => call('POST', `/jobs/${jid}/approve`)))
  }
}

async function trial(storage, postgres) {
  fleet.conf.runner.jobs = 2
  fleet.role('append', [{ shell: `echo {{ label }} >> ${fleet.path('lines')}.$FLEET_HOST` }])
  fleet.write('runbooks/chain.yml', JSON.stringify(chain()))
  fleet.write('runbooks/estate.yml', JSON.stringify(estate()))
  // A failover is the point of its run, so it comes up more often.
  const members = storage.kind === 'primary' ? [storage, storage, storage] : [storage]
  const database = { kind: 'database', server: postgres }
  if (postgres) {
    members.push(database, database, database)
    // Redis is to drop all that it may.
    fleet.conf.log = { audit_keep: 1 }
  }
  const admin = await fleet.token('admin', 'admin')
  // Nobody may approve a job of their own.
  const approver = await fleet.token('approver', 'admin')
  const ports = [await freePort(), await freePort()]
  const relays = await Promise.all(ports.map((port) => Relay.start(port)))
  const urls = relays.map(({ port }) => `http://127.0.0.1:${port}`)
  const token = await fleet.token('dialling', 'worker')
  const starts = [
    ...ports.map((port) => ['api', () => fleet.start('api', { api: { listen_port: port } })]),
    // With room for more, it would take nearly all.
    ['worker', () => fleet.start('worker', { runner: { jobs: 1 } })],
    ...[urls, urls.toReversed()].map((own) => ['dialling worker', () => startDialling(fleet, own, token)]),
  ]
  const started = []
  for (const [kind, begin] of starts) {
    const start = async () => started[started.push({ kind, server: await begin() }) - 1].server
    members.push({ kind, server: await start(), start })
  }
  members.push({ kind: 'network', relays }, { kind: 'network', relays })
  const anApi = (caller = admin) => pick(members.filter(({ kind }) => kind === 'api')).server.as(caller)

  const calm = new AbortController()
  const faults = wreakHavoc(members, calm.signal)
  const over = new AbortController()
  const approving = approveAll(() => anApi(approver), over.signal)
  const ledger = await submitJobs(anApi)
  const unfinished = async () => (await anApi().get('/jobs', { state: 1 })).body
  calm.abort()
  console.log('faults', await faults)
  await waitFor('the last jobs', async () => (await unfinished()).length === 0, 180).catch(() => {})
  over.abort()
  await approving
  const taken = {}
  for (const { kind, server } of started)
    taken[kind] = (taken[kind] ?? 0) + server.child.stdout.split('"job started"').length - 1
  console.log('jobs and slices begun by', taken)
  const apis = members.filter(({ kind }) => kind === 'api').map(({ server }) => server.as(admin))
  if (postgres) await judgeHistory(apis, storage.server, postgres, ledger)
  await judge(anApi(), storage.server, ledger)
}

async function wreakHavoc(members, signal) {
  const counts = {}
  const underWay = new Map()
  while (await sleep(1500 + random() * 3000, true, { signal }).catch(() => false)) {
    const member = pick(members)
    if (underWay.has(member)) continue
    const how = pick(HARMS[member.kind] ?? ['killed', 'frozen'])
    counts[`${member.kind} ${how}`] = (counts[`${member.kind} ${how}`] ?? 0) + 1
    underWay.set(
      member,
      harm(member, how).finally(() => underWay.delete(member)),
    )
  }
  await Promise.all(underWay.values())
  return counts
}

async function harmNetwork(relays, how) {
  const setAll = (fields) => relays.forEach((relay) => Object.assign(relay, fields))
  if (how === 'cut') return relays.forEach((relay) => relay.cut())
  if (how === 'half-open') return relays.forEach((relay) => relay.deafen())
  setAll(how === 'silent' ? { silent: true } : { roundTripMs: pick([300, 2000, 5000]) })
  await sleep(pick([2000, 9000, 18_000]))
  setAll({ silent: false, roundTripMs: 0 })
  // What was dropped or overtaken would leave a stream garbled, which TCP never does.
  relays.forEach((relay) => relay.cut())
}

async function harmDatabase(postgres, how) {
  if (how === 'cut')
    return postgres.query("select pg_terminate_backend(pid) from pg_stat_activity where usename = 'exed'")
  if (how === 'killed') await postgres.crash()
  else postgres.freeze()
  await sleep(pick([500, 3000, 9000]))
  return how === 'killed' ? postgres.start() : postgres.thaw()
}

async function harm(member, how) {
  if (member.kind === 'network') await harmNetwork(member.relays, how)
  else if (member.kind === 'database') await harmDatabase(member.server, how)
  else if (member.kind === 'primary') {
    await member.server.failOver()
    await member.server.settled()
    // Time for jobs to get through before the next one.
    await sleep(10_000)
  } else if (how === 'killed') {
    await member.server.child.stop('SIGKILL')
    member.server = await member.start()
  } else {
    member.server.child.signal('SIGSTOP')
    // Both within a lease and beyond it.
    await sleep(pick(member.kind === 'redis' ? [500, 2500, 6000] : [1000, 9000, 18_000]))
    member.server.child.signal('SIGCONT')
  }
}

/** Even jobs are sent again with their Idempotency-Key. Odd ones are new jobs each time, to test the 503. */
async function submitJobs(anApi) {
  const accepted = new Map()
  const refused = []
  const hostOf = (index) => `web${1 + (index % 8)}`
  await inParallel(JOBS, 4, async (index) => {
    const keyed = index % 2 === 0
    for (let attempt = 0; ; attempt++) {
      const label = keyed ? `job${index}` : `job${index}-${attempt}`
      // One job in five is in three slices, each with a host of its own.
      const targets = index % 5 === 0 ? [0, 1, 2].map((more) => hostOf(index + more)) : [hostOf(index)]
      const on = { targets, slices: targets.length }
      const inputs = { label, host: targets[0], fail: index % 28 === 1 }
      const late = { made: `made-${label}`, other: hostOf(index + 1 + (index % 5)) }
      const book =
        index % 3 === 1 ? { runbook: 'estate', inputs: { ...inputs, ...late } } : { runbook: 'chain', inputs }
      const [path, body] =
        index % 7 === 1
          ? ['/runbook', { ...book, on_conflict: 'queue' }]
          : index % 3 === 0
            ? ['/deploy', { ...on, role: 'append', extra_vars: { label }, on_conflict: 'queue' }]
            : ['/execute', { ...on, cmd: `echo ${label} >> ${fleet.path('lines')}.$FLEET_HOST` }]
      const headers = keyed ? { 'idempotency-key': label } : {}
      const call = {
        query: { wait: 1 },
        body,
        headers,
        signal: AbortSignal.timeout(5000),
      }
      const reply = await anApi()
        .call('POST', path, call)
        .catch(() => ({}))
      if (reply.status < 300) return accepted.set(reply.body.jid, label)
      if (reply.status === 503 && !keyed) refused.push({ label, ...reply.body })
      else if (reply.status && reply.status !== 503) throw new Error(JSON.stringify(reply.body))
      await sleep(200)
    }
  })
  return { accepted, refused }
}

function gaveWay(message) {
  return message?.includes('itself waits for a host of this run')
}

function wasUnconfirmed(job) {
  return job?.error.includes('before it had accepted the job')
}

/** Whether a step of a graph has begun although what it follows does not hold. */
function isOutOfOrder({ after, join, phase }, steps) {
  if (!after || phase === 'skipped') return false
  const phaseOf = (name) => steps.find((other) => other.name === name).phase
  const holds = [
    ...(after.success ?? []).map((name) => phaseOf(name) === 'done'),
    ...(after.failure ?? []).map((name) => !['done', 'skipped'].includes(phaseOf(name))),
  ]
  return join === 'any' ? !holds.includes(true) : holds.includes(false)
}

/** Redis's own journal has every audit record that it ever took, also those that it has trimmed since. */
function auditInJournal() {
  const folder = fleet.has('redis/appendonlydir') ? 'redis/appendonlydir' : 'redis'
  const files = readdirSync(fleet.path(folder)).filter((name) => name.endsWith('.aof'))
  const added = /XADD\r\n\$10\r\nexed:audit\r\n\$\d+\r\n(\d+-\d+)\r\n\$1\r\nd\r\n\$\d+\r\n(.*)\r\n/gi
  return files.flatMap((name) =>
    [...fleet.read(`${folder}/${name}`).matchAll(added)].map(([, id, json]) => `${id} ${json}`),
  )
}

async function judgeHistory(apis, redis, postgres, { accepted }) {
  await caughtUp(redis, 120)
  for (const api of apis)
    await waitFor('an API to reach the database', async () => !(await api.get('/readyz')).body.warnings)
  const taken = auditInJournal()
  await caughtUp(redis, 120)
  const rows = await postgres.query("select ms || '-' || n || ' ' || record as text from exed.audit")
  const [stored, everTaken] = [new Set(rows.map(({ text }) => text)), new Set(auditInJournal())]
  const jids = new Set((await postgres.query('select jid from exed.jobs')).map(({ jid }) => jid))
  const counted = (await redis.command('hgetall', 'exed:stats')).matchAll(/^ended:.*\n(\d+)/gm)
  const listed = (await apis[0].get('/jobs')).body
  const faults = {
    'accepted jobs not in the database': [...accepted.keys()].filter((jid) => !jids.has(jid)).length,
    'jobs that ended, less those in the database':
      [...counted].reduce((sum, [, count]) => sum + Number(count), 0) - jids.size,
    'jobs listed twice or not at all':
      listed.length - new Set(listed).size + Math.abs(jids.size - new Set(listed).size),
    'jobs with events missing or doubled': await postgres.count(
      'exed.jobs where last_event <> (select coalesce(sum(last_id - first_id + 1), 0) from exed.event_blocks where jid = jobs.jid)',
    ),
    'hosts doubled': await postgres.count(
      '(select from exed.job_hosts group by jid, host having count(*) > 1) as twice',
    ),
    'audit records missing': taken.filter((record) => !stored.has(record)).length,
    'audit records doubled or made up':
      rows.length - [...stored].filter((record) => everTaken.has(record)).length,
  }
  console.log({
    'jobs in the database': jids.size,
    'still in Redis': Number(await redis.command('zcard', 'exed:jobs')),
    'audit records': rows.length,
    ...faults,
  })
  if (Object.values(faults).some(Boolean)) process.exitCode = 1
}

async function judge(api, redis, { accepted, refused }) {
  const jobs = new Map((await api.get('/jobs', { detail: 1 })).body.map((job) => [job.jid, job]))
  const runs = new Map()
  for (const file of readdirSync(fleet.dir).filter((name) => name.startsWith('lines.'))) {
    for (const label of fleet.read(file).split('\n').filter(Boolean))
      runs.set(label, [...(runs.get(label) ?? []), file.slice('lines.'.length)])
  }
  const phases = {}
  for (const jid of accepted.keys()) phases[jobs.get(jid)?.phase] = (phases[jobs.get(jid)?.phase] ?? 0) + 1
  const ended = [...accepted.keys()].filter((jid) => [0, 2].includes(jobs.get(jid)?.state)).length
  const succeededOn = (job) => job?.targets.filter((host) => job.state === 0 || job.hosts[host] === 5) ?? []
  const sliced = [...jobs.values()].filter(({ slices }) => slices)
  const partly = sliced.filter((job) => job.phase === 'lost' && succeededOn(job).length > 0)
  console.log({ 'in slices': sliced.length, 'of which lost in part': partly.length })
  const books = [...accepted]
    .filter(([jid]) => jobs.get(jid)?.steps && !wasUnconfirmed(jobs.get(jid)))
    .map(([jid, label]) => ({ ...jobs.get(jid), label }))
  const steps = books.flatMap(({ label, steps: own }) =>
    own
      .flatMap((step) => (step.operate === 'runbook' ? (jobs.get(step.jid)?.steps ?? []) : step))
      .filter(({ operate }) => operate)
      .map((step) => ({ ...step, ran: runs.has(step.name === 'first' ? label : `${label}/${step.name}`) })),
  )
  const stepJobs = [...jobs.values()].flatMap(({ part_of: part }) => (part ? `${part.jid} ${part.step}` : []))
  console.log({
    runbooks: books.length,
    'of which graphs': books.filter(({ steps: own }) => own[0].after).length,
    'late steps that ran': steps.filter(({ name, ran }) => ran && ['fresh', 'crossing'].includes(name))
      .length,
    'late steps that gave way to another run': steps.filter(({ message }) => gaveWay(message)).length,
    'their steps that ran': steps.filter(({ ran }) => ran).length,
    lost: steps.filter(({ phase }) => phase === 'lost').length,
  })
  const faults = {
    'steps with two jobs': stepJobs.length - new Set(stepJobs).size,
    'steps misreported': steps.filter(({ phase, ran }) => phase === (ran ? 'skipped' : 'done')).length,
    'graphs out of order': books.filter(({ steps: own }) => own.some((step) => isOutOfOrder(step, own)))
      .length,
    'runs not tidied': books.filter(({ steps: own }) => !own.at(-1).jid).length,
    'runs left': (await redis.keys('exed:runbooks*')).length,
    vanished: [...accepted.keys()].filter((jid) => !jobs.has(jid)).length,
    'run twice': [...runs.values()].filter((hosts) => new Set(hosts).size < hosts.length).length,
    stuck: [...jobs.values()].filter((job) => job.state === 1).length,
    'locks left': (await redis.keys('exed:*lock*')).length,
    'slices left': (await redis.keys('exed:slices:*')).length,
    'run although unconfirmed': [...accepted].filter(
      ([jid, label]) => wasUnconfirmed(jobs.get(jid)) && runs.has(label),
    ).length,
    'done without running': [...accepted].filter(
      ([jid, label]) =>
        !jobs.get(jid)?.steps && succeededOn(jobs.get(jid)).some((host) => !runs.get(label)?.includes(host)),
    ).length,
    'run after a 503': refused.filter(({ label }) => runs.has(label)).length,
  }
  console.log({
    accepted: accepted.size,
    ended,
    phases,
    'answered 503': refused.length,
    'of which named a job': refused.filter(({ jid }) => jid).length,
    'ended unconfirmed': [...jobs.values()].filter(wasUnconfirmed).length,
    'of which had a 201': [...accepted.keys()].filter((jid) => wasUnconfirmed(jobs.get(jid))).length,
    ...faults,
  })
  const wasMeant = ({ operate_args: args, part_of, error }) =>
    gaveWay(error) || args.inputs?.fail || (part_of?.step === 'left' && args.env.FAIL)
  for (const job of jobs.values())
    if (job.phase === 'failed' && !wasMeant(job) && !wasUnconfirmed(job)) console.log('failed:', job.error)
  for (const one of refused) if (runs.has(one.label)) console.log('ran after a 503:', one)
  if (Object.values(faults).some(Boolean)) process.exitCode = 1
}
