// The news of a job, in words for people.
import { isIPv6 } from 'node:net'
import { hostname } from 'node:os'
import { foldHosts, plural, shortId, subjectOf } from '@exed/client/format'
import type { Config } from '@exed/config'
import { type Entry, hostsOf, type Job, Status } from '@exed/core'
import { Causes, oneLine } from '@exed/log'
import { inert } from '@exed/log/text'
import { isHistoryDown, type Notice, type Store } from '@exed/store'

const MOST_FINDINGS = 5
const LONGEST_LINE = 400

export interface Message {
  /** What happened. It has only words of EXEd's own. */
  outcome: string
  /** What the job is. This and the lines have callers' and hosts' text in them. */
  subject: string
  lines: string[]
  links: { label: string; url: string }[]
}

const plain = (text: string, longest = LONGEST_LINE) => inert(oneLine(text, longest))
const hostList = (hosts: string[]) => oneLine(foldHosts(hosts), 120)

function outcomeOf({ job: { phase, operate_args }, kinds }: Notice): string {
  if (kinds.includes('approval')) return 'Waiting for approval'
  if (phase !== 'done')
    return { cancelled: 'Cancelled', timed_out: 'Timed out', lost: 'Lost' }[phase as string] ?? 'Failed'
  const change = kinds.includes('changed') && (operate_args.check ? 'Drift found' : 'Changed')
  return [kinds.includes('recovered') && 'Recovered', change].filter(Boolean).join(', ') || 'Done'
}

function consoleAt({ api }: Config): string {
  const { public_url, listen_addr: address, listen_port: port, tls_cert } = api
  const host = ['0.0.0.0', '::'].includes(address) ? hostname() : isIPv6(address) ? `[${address}]` : address
  return `${public_url ?? `${tls_cert ? 'https' : 'http'}://${host}:${port}`}/ui/`
}

/** The news must not wait for its details. */
function noneIfHistoryIsDown(error: unknown): string[] {
  if (isHistoryDown(error)) return []
  throw error
}

/** Which steps failed or changed something, and where. Nothing, if the job or its outputs are gone. */
async function findingsOf(store: Store, jid: string, wanted: 'failures' | 'changes'): Promise<string[]> {
  const [record] = await store.jobs.getMany([jid])
  if (!record || record.job.outputs_dropped) return []
  const { job, lastEvent } = record
  if (job.steps) {
    const ofSteps = job.steps.map(async ({ name, jid: own, reused }) =>
      (own && !reused ? await findingsOf(store, own, wanted) : []).map((line) => `step ${name}: ${line}`),
    )
    return (await Promise.all(ofSteps)).flat()
  }
  const causes = new Causes()
  const changes = new Map<string, Set<string>>()
  for await (const events of store.feed.stored(jid, lastEvent)) {
    for (const { host, data } of events.filter(({ type }) => type === 'entry')) {
      const entry = JSON.parse(data) as Entry
      const step = typeof entry.name === 'string' ? entry.name : job.operate
      causes.take(host, entry)
      if (entry.status === Status.changed)
        changes.set(step, (changes.get(step) ?? new Set<string>()).add(host))
    }
  }
  const verb = job.operate_args.check ? 'would change' : 'changed'
  if (wanted === 'changes')
    return [...changes].map(([step, hosts]) => `${hostList([...hosts])} ${verb} at ${step}`)
  return causes
    .list(job.hosts)
    .map(
      ({ hosts, label, step, reason }) =>
        `${hostList(hosts)} ${label}${step ? ` at ${step}` : ''}: ${reason}`,
    )
}

async function detailsOf(store: Store, { job, kinds }: Notice): Promise<string[]> {
  const question = (job.steps ?? []).flatMap(({ name, phase, approve, handled, message }) => {
    if (approve && phase === 'awaiting_approval') return `step ${name}: ${approve}`
    return handled && job.state !== 1 ? `step ${name}, which another handled: ${message}` : []
  })
  const source = job.state === 1 && job.plan ? job.plan : job.jid
  const isQuiet = job.state === 0 && !kinds.includes('changed')
  const found = isQuiet
    ? []
    : await findingsOf(store, source, job.state === 2 ? 'failures' : 'changes').catch(noneIfHistoryIsDown)
  const more = found.splice(MOST_FINDINGS).length
  return [job.error, ...question, ...found, more > 0 ? `and ${more} more` : ''].filter(Boolean)
}

/** A schedule or a hook that could not make its job is told of as one, but there is none to link to. */
const wasNeverMade = ({ actor, targets, steps }: Job) =>
  /^(schedule|hook):/.test(actor) && targets.length === 0 && !steps

function originOf(job: Job): string {
  const { actor, project, commit } = job
  const targets = job.steps ? hostsOf(job) : job.targets
  if (wasNeverMade(job)) return `by ${actor}, in ${project}`
  const where = `${plural(targets.length, 'host')} (${hostList(targets)})`
  return `by ${actor}, on ${where}, in ${project}${commit ? ` at ${commit.slice(0, 8)}` : ''}`
}

export async function compose(store: Store, config: Config, notice: Notice): Promise<Message> {
  const { job } = notice
  const page = job.actor.startsWith('hook:') ? 'runbooks' : 'schedules'
  const link = (noun: string, jid: string) => ({
    label: `${noun} ${shortId(jid)}`,
    url: `${consoleAt(config)}#/jobs/${jid}`,
  })
  return {
    outcome: outcomeOf(notice),
    subject: plain(`${job.operate} ${subjectOf(job)}`, 120),
    lines: [originOf(job), ...(await detailsOf(store, notice))].map((line) => plain(line)),
    links: wasNeverMade(job)
      ? [{ label: page, url: `${consoleAt(config)}#/${page}` }]
      : [link('job', job.jid), ...(job.plan ? [link('plan', job.plan)] : [])],
  }
}
