import { createHash } from 'node:crypto'
import { operationNamed } from '@exed/core'
import type { Audience, JobSpec, NoticeKind, Progress } from '@exed/store'
import type { Webhook } from '@exed/config'

/** Jobs are the same thing if they are of one schedule, or run the same on the same hosts. */
export function seriesOf(spec: JobSpec): string {
  const { series, schedule, plan, project, operate, params, options, hosts } = spec
  const subject = params[operationNamed(operate).subject ?? '']
  const identity =
    schedule && !plan ? schedule : [project, operate, subject, options.check === true, hosts.toSorted()]
  return series ?? createHash('sha256').update(JSON.stringify(identity)).digest('base64url')
}

/** The receivers that hear of a job. `ofFile` are those that its runbook names. */
export function audienceOf(webhooks: Webhook[], spec: JobSpec, ofFile: Progress['notify'] = {}): Audience {
  const { operate, options, notify = [], schedule, partOf } = spec
  const named = (...lists: (string[] | undefined)[]) =>
    [...new Set(lists.flatMap((names) => names ?? []))].map(
      (name) => webhooks.find((webhook) => webhook.name === name) ?? { name },
    )
  function hearing(kind: NoticeKind): Webhook[] | undefined {
    // A run speaks for its steps, but one that is a runbook asks its own questions.
    const isSpokenFor = partOf && !(kind === 'approval' && operate === 'runbook')
    const listening = isSpokenFor ? [] : webhooks.filter(({ on }) => on.includes(kind))
    return listening.length > 0 ? listening : undefined
  }
  // A command always counts as changed, and whoever starts a dry run by hand is reading it.
  const tellsOfChange = options.check ? schedule !== undefined : operate !== 'execute'
  const recovered = hearing('recovered')
  return {
    done: named(notify, ofFile.success),
    failure: [...named(notify, ofFile.failure), ...(hearing('failure') ?? [])],
    changed: tellsOfChange ? hearing('changed') : undefined,
    approval: ofFile.approval
      ? [...named(ofFile.approval), ...(hearing('approval') ?? [])]
      : hearing('approval'),
    recovered,
    series: recovered && seriesOf(spec),
  }
}
