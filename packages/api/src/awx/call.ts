// A request to /api/v2/, with the means by which its translation reaches the rest of EXEd.
import { authorise } from '@exed/access'
import { describeJob, seriesOf } from '@exed/admission'
import type { Call, Start } from '@exed/awx-api'
import { hostsOf, type JobFields } from '@exed/core'
import { bodySchema } from '@exed/plugins/requests'
import { prepareRun } from '@exed/runbooks'
import { compileCheck } from '@exed/validation'
import type { FastifyRequest } from 'fastify'
import { authoriseControl, authorisedProject, sightOf } from '../access/authorise.js'
import { basicTokenOf } from '../access/token.js'
import type { App, Context } from '../context.js'
import { inProcess } from '../http/in-process.js'
import { parseJsonBody } from '../http/json-body.js'
import { requestOf } from '../retry.js'
import { admitRequest } from '../submit.js'

let checkBody: ReturnType<typeof compileCheck> | undefined

async function start(context: Context, request: FastifyRequest, { body, narrowedTo, relaunches }: Start) {
  const { principal, headers } = request
  // As in AWX, a job waits for its turn.
  const given = Object.entries({ ...body, on_conflict: 'queue' }).filter(([, value]) => value !== undefined)
  const fields = Object.fromEntries(given) as Omit<JobFields, 'targets'>
  authorise(principal, { role: 'operator' })
  checkBody ??= compileCheck(bodySchema(context.plugins, 'runbook'))
  checkBody(fields)
  authorisedProject(context, request, fields)
  const ties = relaunches && { retryOf: relaunches.jid, series: seriesOf(relaunches.spec) }
  const work = { ...describeJob(context, 'runbook', fields), ...ties }
  const key = headers['idempotency-key'] as string | undefined
  const keyed = key ? { key, request: ['awx', fields, narrowedTo, relaunches?.jid] } : undefined
  const prepare = () => prepareRun(context, { ...work, narrowedTo }, principal)
  return (await admitRequest(context, request, { work, prepare, once: { keyed } })).jid
}

export function callOf(app: Pick<App, 'inject'>, context: Context, request: FastifyRequest): Call {
  const { method, url, headers, principal } = request
  const [, path = '', query] = /^([^?]*)(.*)$/s.exec(url)!
  const maySee = sightOf(context, request)
  return {
    runtime: context,
    store: context.store,
    caller: principal,
    method,
    path,
    query: new URLSearchParams(query),
    body: request.body as Buffer | undefined,
    contentType: headers['content-type'] ?? '',
    accept: headers.accept ?? '',
    basicToken: basicTokenOf(request),
    clientFor: inProcess(app, request),
    maySee({ job, spec, progress }) {
      // Its new hosts are within the caller's only by an inventory that has them.
      if (principal.hosts !== undefined && job.state === 1)
        context.projects.find(job.project)?.refreshFor(spec.afterRefresh ?? progress?.extension?.refreshed)
      return maySee(hostsOf(job), job.project)
    },
    start: (asked) => start(context, request, asked),
    reopen(record) {
      authoriseControl(principal, record, { role: 'operator' })
      return requestOf(context, record, 'relaunched')
    },
    readJson: (text) => parseJsonBody(Buffer.from(text), context.config.limits.max_depth),
  }
}
