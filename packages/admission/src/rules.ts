// What every job has to pass, whoever or whatever asks for it.
import { type Caller, needsApproval } from '@exed/access'
import type { Runtime } from '@exed/runtime'
import type { Admission, JobSpec, Store } from '@exed/store'
import { audienceOf } from './audience.js'

/** A job as it would be stored, with its hosts, and with its secrets sealed. */
interface Case {
  runtime: Runtime
  store: Store
  spec: JobSpec
  /** Absent for a schedule's firing and a runbook's step. */
  caller?: Caller
  /** It has made its job already, and will only be told which. */
  isRepeat: boolean
}

/** Throws an ExedError to refuse the job, or returns terms on which the store is to take it. */
type Rule = (job: Case) => Partial<Admission> | Promise<Partial<Admission>>

const RULES: Rule[] = [
  ({ runtime: { config }, spec, caller }) =>
    caller && needsApproval(caller, spec) ? { approvalMs: config.auth.approval_timeout * 1000 } : {},

  ({ runtime: { config } }) => ({ maxQueued: config.limits.max_queued }),

  ({ runtime: { config }, spec }) => ({ audience: audienceOf(config.webhooks, spec) }),
]

export async function termsFor(job: Case): Promise<Admission> {
  const terms: Admission = { maxQueued: 0 }
  for (const rule of RULES) Object.assign(terms, await rule(job))
  return terms
}
