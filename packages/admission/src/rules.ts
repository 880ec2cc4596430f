// What every job has to pass, whoever or whatever asks for it.
import { type Caller, needsApproval } from '@exed/access'
import { credentialsFor } from '@exed/config'
import { ExedError, toRfc3339 } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Admission, JobSpec, Progress, Store } from '@exed/store'
import { audienceOf } from './audience.js'
import { freezesAhead, partsElsewhere, passFreezes } from './freezes.js'

/** A caller's clock may be a little behind. Beyond this, the day or the zone is wrong. */
const MOST_PAST_MS = 300_000

/** A job as it would be stored, with its hosts, and with its secrets sealed. */
interface Case {
  runtime: Runtime
  store: Store
  spec: JobSpec
  progress?: Progress
  /** Absent for a schedule's firing and a runbook's step. */
  caller?: Caller
  /** It has made its job already, and will only be told which. */
  isRepeat: boolean
}

interface Terms extends Admission {
  heedsFreezes?: true
  /** The names of the freezes that it overrides. */
  overridden?: string[]
}

/** Throws an ExedError to refuse the job, or returns terms on which the store is to take it. */
type Rule = (job: Case) => Partial<Terms> | Promise<Partial<Terms>>

const RULES: Rule[] = [
  ({ spec: { runAt = Infinity }, isRepeat }) => {
    if (isRepeat || runAt > Date.now() - MOST_PAST_MS) return {}
    throw new ExedError(
      'bad_parameter',
      `run_at is ${toRfc3339(runAt)}, which has passed; to run the job now, leave it out`,
    )
  },

  ({ runtime: { config }, spec, isRepeat }) => {
    if (!isRepeat) credentialsFor(config.credentials, spec)
    return {}
  },

  async ({ runtime, store, spec, progress, isRepeat }) => {
    const freezes = isRepeat ? [] : await store.freezes.known()
    const parts = [spec, ...partsElsewhere(spec, progress)].filter(
      (part) => freezesAhead(runtime, freezes, part).length > 0,
    )
    const overridden: string[] = []
    for (const part of parts) overridden.push(...(await passFreezes(runtime, freezes, part)))
    return parts.length > 0 ? { heedsFreezes: true, overridden: [...new Set(overridden)] } : {}
  },

  ({ runtime: { config }, spec, caller }) =>
    caller && needsApproval(caller, spec) ? { approvalMs: config.auth.approval_timeout * 1000 } : {},

  ({ runtime: { config } }) => ({ maxQueued: config.limits.max_queued }),

  ({ runtime: { config }, spec, progress }) => ({
    audience: audienceOf(config.webhooks, spec, progress?.notify),
  }),
]

export async function termsFor(job: Case): Promise<Terms> {
  const terms: Terms = { maxQueued: 0 }
  for (const rule of RULES) Object.assign(terms, await rule(job))
  return terms
}
