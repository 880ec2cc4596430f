import { assertAdmissible, authoriseWork, describeJob, onHosts } from '@exed/admission'
import { type JobFields, OPERATION_NAMES, PreviewBody, PreviewSchema } from '@exed/core'
import { bodySchema } from '@exed/plugins/requests'
import { prepareRun } from '@exed/runbooks'
import { lazyCheck } from '@exed/validation'
import { authorisedHosts, authorisedProject } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only, withoutNulls } from '../http/input.js'

export function previewRoutes(app: App, context: Context): void {
  const checks = new Map(OPERATION_NAMES.map((name) => [name, lazyCheck(bodySchema(context.plugins, name))]))
  const schema = {
    operationId: 'previewJob',
    summary: 'Check a request and list its hosts, with no job',
    tags: ['operations'],
    querystring: only({}),
    body: PreviewBody,
    response: { 200: PreviewSchema },
  }
  app.post('/preview', { schema, config: { role: 'operator' } }, async (request) => {
    const { operate } = request.body
    const body = withoutNulls(request.body.request, bodySchema(context.plugins, operate)) as JobFields
    checks.get(operate)!(body)
    authorisedProject(context, request, body)
    const work = describeJob(context, operate, body)
    authoriseWork(context, request.principal, work)
    const prepared =
      operate === 'runbook'
        ? await prepareRun(context, work, request.principal)
        : await authorisedHosts(context, request, work, body.targets)
    await assertAdmissible(context, context.store, request.principal, work, prepared)
    const whole = onHosts(work, prepared)
    return { hosts: whole.hosts, warnings: whole.warnings ?? [] }
  })
}
