// A job lists the features that it requires, and a process those that it has. Both lists follow from the
// declarations of the operations: "playbook" is an operation, and "playbook.tags" a field of its request.
import {
  ExedError,
  OPERATION_NAMES,
  type OperationName,
  postSchema,
  StartFields,
  type TProperties,
} from '@exed/core'
import { RUNBOOK_PARAMS } from '@exed/core/work'
import type { JobSpec, Request } from '../jobs/spec.js'
import type { Progress } from '../runbooks/progress.js'
import { FORMAT_3_FEATURES, type Format3Field } from './released/format-3.js'

/** For each later field of `JobSpec`: whether a worker that does not know it would run the job wrongly. */
const WORKER_MUST_KNOW: Record<Exclude<keyof JobSpec, Format3Field>, boolean> = {
  requires: false,
  files: true,
  sandboxed: true,
  pullRequest: true,
  runAt: true,
  heedsFreezes: true,
  // An earlier release would hand it on to a retry, and not to a run's steps.
  overrideFreeze: true,
  cleansUp: false,
  rootRun: true,
  afterRefresh: true,
}

/** Of a run whose progress has an `extension`. */
const GRAPHS = 'runbook.graphs'

const fieldsToKnow = () => Object.entries(WORKER_MUST_KNOW).flatMap(([field, must]) => (must ? [field] : []))
const worthListing = (features: string[]) =>
  [...new Set(features)].filter((one) => !FORMAT_3_FEATURES.has(one))

function featuresOf(subject: string, fields: object): string[] {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
  return [subject, ...given.map(([field]) => `${subject}.${field}`)]
}

/** `declared` gives the options that the process's executors add to an operation. */
export function ownFeatures(declared: (operate: OperationName) => TProperties): string[] {
  // These become fields of the job.
  const ofJob = Object.fromEntries(Object.keys(StartFields).map((field) => [field, undefined]))
  return worthListing([
    ...OPERATION_NAMES.flatMap((name) =>
      featuresOf(name, { ...postSchema(name, declared(name)).properties, ...ofJob }),
    ),
    ...Object.entries(RUNBOOK_PARAMS).flatMap(([name, params]) => params.map((param) => `${name}.${param}`)),
    ...fieldsToKnow().map((field) => `job.${field}`),
    GRAPHS,
  ])
}

function requiredBySteps({ steps, extension }: Progress, requests: unknown): string[] {
  // They are sealed if a step has a secret. Then the job's `requires` has their features.
  const readable = Array.isArray(requests)
    ? (requests as ({ inner?: { requests: unknown }; variables?: unknown } | null)[])
    : []
  const ofSteps = steps.flatMap((step, index) => {
    const { inner, variables: _, ...own } = readable[index] ?? {}
    const nested = step.inner ? requiredBySteps(step.inner, inner?.requests) : []
    return step.operate ? [...featuresOf(step.operate, own), ...nested] : []
  })
  return extension ? [GRAPHS, ...ofSteps] : ofSteps
}

/** The run of a runbook also requires what its steps do. */
export function requiredBy(request: Request, progress: Progress = { steps: [] }): string[] {
  const { operate, params, options, requires = [] } = request
  return worthListing([
    ...requires,
    ...featuresOf(operate, { ...params, ...options }),
    ...requiredBySteps(progress, params.requests),
    ...fieldsToKnow().flatMap((field) =>
      request[field as keyof Request] === undefined ? [] : `job.${field}`,
    ),
  ])
}

export function missingFrom(features: string[], request: Request): string[] {
  return requiredBy(request).filter((feature) => !features.includes(feature))
}

/** For stored work that is to be run anew. `refusal` leads the message. */
export function assertUnderstood(features: string[], request: Request, refusal: string): void {
  const missing = missingFrom(features, request)
  if (missing.length > 0)
    throw new ExedError('unsupported', `${refusal}: it needs ${missing.join(', ')}, which this process lacks`)
}
