// What a forge is told of one plan.
import { foldHosts } from '@exed/client/format'
import { type Job, plural } from '@exed/core'
import type { PlanOf } from '@exed/store'
import type { Finding, Findings } from './findings.js'
import type { CommitStatus } from './forge-api.js'
import { block, span } from './markdown.js'

/** GitHub takes 65,536 characters. */
const LONGEST = 55_000
const [MOST_FAILURES, MOST_UNJUDGED] = [10, 30]

/** `job` is absent if there never was one, or if it has been deleted. `findings` come with its end. */
export interface PlanState {
  plan: PlanOf
  job?: Job
  findings?: Findings
}

export function statusOf({ plan, job, findings }: PlanState): CommitStatus {
  if (!job && plan.refusal) return { state: 'failure', description: 'The plan could not be started' }
  if (!job) return { state: 'error', description: 'The plan was deleted' }
  if (job.phase === 'awaiting_approval')
    return {
      state: 'pending',
      description: "The plan waits for an admin's approval, since it is from a fork",
    }
  if (!job.endat) return { state: 'pending', description: 'The plan is being made' }
  if (job.phase === 'cancelled') return { state: 'error', description: 'The plan was cancelled' }
  if (job.phase !== 'done')
    return { state: 'failure', description: `The plan ended as ${job.phase.replace('_', ' ')}` }
  const { changedHosts, unjudged } = findings!
  const doubt = unjudged.length > 0 ? `, and ${plural(unjudged.length, 'step')} could not be judged` : ''
  const count =
    changedHosts.length > 0 ? `${changedHosts.length} of ${plural(job.targets.length, 'host')}` : 'No host'
  return { state: 'success', description: `${count} would change${doubt}` }
}

const described = ({ task, hosts, lines }: Finding, language?: string) =>
  `${span(task)} on ${span(foldHosts(hosts))}${lines.length > 0 ? `\n\n${block(lines, language)}` : ''}`

function listed(items: string[], most: number): string {
  const more = items.length > most ? [`- and ${items.length - most} more`] : []
  return [...items.slice(0, most).map((item) => `- ${span(item)}`), ...more].join('\n')
}

function detailsOf({ changedHosts, changes, failures, madeForReal, unjudged }: Findings): string[] {
  const section = (title: string, parts: string[]) => (parts.length > 0 ? [`#### ${title}`, ...parts] : [])
  return [
    ...(changedHosts.length > 0 ? [`These hosts would change: ${span(foldHosts(changedHosts))}`] : []),
    ...section(
      'Failed',
      failures.slice(0, MOST_FAILURES).map((failure) => described(failure)),
    ),
    ...section('Check mode could not judge', unjudged.length > 0 ? [listed(unjudged, MOST_UNJUDGED)] : []),
    ...section(
      'Changed for real, by check_mode: false',
      madeForReal.map((change) => described(change, 'diff')),
    ),
    ...section(
      'Would change',
      changes.map((change) => described(change, 'diff')),
    ),
  ]
}

export function commentOf(state: PlanState, runbook: string, link?: string): string {
  const { plan, job, findings } = state
  const why = job ? job.error : plan.refusal
  const head = [
    `### EXEd: ${statusOf(state).description}`,
    `This is a dry run of the runbook ${span(runbook)} at ${plan.commit}. It is never applied.`,
    ...(plan.isFromFork ? ["It is from a fork, so its hosts are those of the project's own branch."] : []),
    ...(why ? [block([why.slice(0, 2000)])] : []),
  ]
  const details = findings ? detailsOf(findings) : []
  let room = LONGEST
  const fitting = details.filter((part) => (room -= Buffer.byteLength(part) + 2) >= 0)
  const isCut =
    findings &&
    (fitting.length < details.length || findings.dropped > 0 || findings.failures.length > MOST_FAILURES)
  const whole = link ? `[The whole plan](${link})` : job && `The job is ${span(job.jid)}.`
  return [...head, ...fitting, isCut && 'There is more than fits here.', whole].filter(Boolean).join('\n\n')
}
