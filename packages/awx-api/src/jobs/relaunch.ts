// A relaunch is a new run with the same inputs. Unlike a retry it has the project's files as they are now, as in AWX.
import { authorise } from '@exed/access'
import { isFailure, JobState, type Status } from '@exed/core'
import { patternFor } from '@exed/core/targets'
import { awxLaunchType } from '@exed/runbooks'
import type { JobRecord, JobSpec } from '@exed/store'
import { bodyOf } from '../body.js'
import type { Call, Fields } from '../call.js'
import { badRequest } from '../refusals.js'
import { type Template, templatesOf } from '../templates/catalog.js'
import { formOf } from '../templates/form.js'
import { blameField } from '../templates/launch.js'
import { PROMPTS } from '../templates/prompts.js'

const refuse = (why: string) => badRequest({ errors: [`Cannot relaunch: ${why}.`] })

export const failedHostsOf = ({ job }: JobRecord) =>
  job.targets.filter((host) => isFailure(job.hosts[host] as Status))

/** The one host of a callback is in no input, and must not be lost however often its job is repeated. */
async function callerOfCallback({ store }: Call, record: JobRecord): Promise<string | undefined> {
  let first: JobRecord | undefined = record
  while (first?.spec.retryOf) [first] = await store.jobs.getMany([first.spec.retryOf])
  if (!first) throw refuse('the job that it repeated is gone; launch its template')
  if (awxLaunchType(first.spec) !== 'callback') return undefined
  if (first.job.targets.length !== 1) throw refuse('the host of its callback is not known')
  return first.job.targets[0]
}

/** The files may have changed since, so a secret goes only to its own sender's job, and only to a secret input. */
function guardSecrets(
  { caller }: Call,
  { actor, identities, secretAt = [], params }: JobSpec,
  { runbook }: Template,
) {
  const secrets = secretAt.flatMap(([field, name]) => (field === 'inputs' ? name! : []))
  if (secrets.length > 0 || params.become_password !== undefined)
    authorise(caller, { reusesSecretsOf: { name: actor, identities } })
  const exposed = secrets.find((name) => !runbook.inputs?.[name]?.secret)
  if (exposed) throw refuse(`the input ${exposed} is no longer a secret one`)
}

function limitToFailed(record: JobRecord, { runbook }: Template): Fields {
  const [form, hosts] = [formOf(runbook), failedHostsOf(record)]
  const input = form.prompts.get('limit')
  if (record.job.state === JobState.running)
    throw badRequest({ hosts: 'Wait until job finishes before retrying on failed hosts.' })
  if (hosts.length === 0)
    throw badRequest({ hosts: 'Cannot relaunch because previous job had 0 failed hosts.' })
  if (hosts.length === record.job.targets.length) return {}
  if (!input)
    throw badRequest({
      hosts: 'Cannot relaunch on failed hosts, because the template does not prompt for a limit.',
    })
  return { [input]: PROMPTS.limit.toInput(hosts.map(patternFor).join(','), form.inputs[input]!) }
}

/** Returns the jid. */
export async function relaunch(call: Call, record: JobRecord): Promise<string> {
  const { hosts = 'all' } = bodyOf(call)
  if (hosts !== 'all' && hosts !== 'failed') throw badRequest({ hosts: ['Not a valid choice.'] })
  if (record.job.part_of) throw refuse("the job had its workflow's variables; relaunch the workflow")
  const earlier = call.reopen(record)
  const { params, options, ref, notify, pool } = earlier
  const project = call.runtime.projects.get(earlier.project)
  const runbook = params.runbook as string
  const [template] = await templatesOf(call.runtime, project, { only: runbook })
  if (!template || template.runbook.error) throw refuse(template?.runbook.error ?? 'its runbook is gone')
  guardSecrets(call, earlier, template)

  const inputs = { ...(params.inputs as Fields), ...(hosts === 'failed' && limitToFailed(record, template)) }
  const body = {
    ...options,
    project: project.name,
    runbook,
    inputs,
    ref,
    notify,
    pool,
    become_password: params.become_password,
  }
  const narrowedTo = await callerOfCallback(call, record)
  return call.start({ body, narrowedTo, relaunches: record }).catch(blameField(template))
}
