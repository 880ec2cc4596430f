import { authorise } from '@exed/access'
import { JobSchema, textLike, Type } from '@exed/core'
import { decide, gateMeant, gatesOf } from '@exed/runbooks'
import { awaitsNoApproval } from '@exed/store'
import { audit } from '../access/audit-trail.js'
import { controllableJob } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { approvalOf } from '../job-actions.js'
import { ONE_JOB } from './jobs.js'

const DECISIONS = {
  approve: { summary: 'Let a job that awaits approval run', outcome: 'approved' },
  reject: { summary: 'Refuse a job that awaits approval', outcome: 'rejected' },
}

const COMMON = {
  ...ONE_JOB,
  querystring: only({
    step: Type.Optional(Type.String({ description: 'For a runbook: refuse unless it waits at this step' })),
  }),
  body: only({
    reason: Type.Optional(
      textLike(/^([^\p{Cc}]|[\t\r\n])*$/u, 'a text', {
        maxLength: 2000,
        description: 'For its starter to read',
      }),
    ),
  }),
  response: { 200: JobSchema },
}

export function decisionRoutes(app: App, context: Context): void {
  const { store } = context
  for (const verb of ['approve', 'reject'] as const) {
    const { summary, outcome } = DECISIONS[verb]
    const schema = { ...COMMON, operationId: `${verb}Job`, summary }
    app.post(
      `/jobs/:jid/${verb}`,
      { schema, config: { role: 'approver', action: verb } },
      async (request) => {
        const { principal, query, body } = request
        const record = await controllableJob(context, request)
        if (verb === 'approve') authorise(principal, approvalOf(context, record.spec))
        const reason = body.reason?.trim() || undefined
        const gates = record.situation === 'ended' ? [] : await gatesOf(store, record)
        const gate = gates.length > 0 ? gateMeant(record, gates, query.step) : undefined
        if (gate) await decide(store, gate, { approves: verb === 'approve', by: principal.name, reason })
        else if (query.step)
          throw awaitsNoApproval(
            record.jid,
            record.situation === 'unapproved' ? 'at another step' : record.job.phase,
          )
        else await store.jobs[verb](record, principal.name, reason)
        const message = [gate && `the step ${gate.path}`, reason].filter(Boolean).join(': ')
        audit(context, request, outcome, { message: message || undefined })
        return request.dialect.job((await store.jobs.get(record.jid)).job)
      },
    )
  }
}
