// A new machine asks for a template to be run on itself.
import { createHash, timingSafeEqual } from 'node:crypto'
import type { Callback } from '@exed/config'
import { decodeText, JobState, messageOf } from '@exed/core'
import { readSmallFile } from '@exed/core/files'
import { patternFor } from '@exed/core/targets'
import type { Project } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { bodyOf } from '../body.js'
import type { Answer, Call } from '../call.js'
import { created } from '../jobs/views.js'
import { badRequest } from '../refusals.js'
import { ambiguity, isMeantBy, type Template, templatesOf } from '../templates/catalog.js'
import { formOf, isRequired } from '../templates/form.js'
import { blameField, readLaunch } from '../templates/launch.js'
import { hostsAt } from './matching.js'

/** Throws if it cannot be read, or has none. */
export function keyOf({ keyFile }: Callback): string {
  const key = decodeText(readSmallFile(keyFile)).trim()
  if (key === '') throw new Error(`${keyFile} is empty`)
  return key
}

const digest = (text: string) => createHash('sha256').update(text).digest()

/** The key comes first, so that a stranger has no project opened, and learns nothing of the templates. */
export function callbacksWithKey({ config, log }: Runtime, call: Parameters<typeof bodyOf>[0]): Callback[] {
  const { host_config_key: sent } = bodyOf(call, true)
  if (typeof sent !== 'string' && typeof sent !== 'number') return []
  return config.callbacks.filter((callback) => {
    try {
      return timingSafeEqual(digest(keyOf(callback)), digest(`${sent}`.trim()))
    } catch (error) {
      log.debug({ callback: callback.name }, `its key cannot be used: ${messageOf(error)}`)
      return false
    }
  })
}

/** The one among them whose template the path means. */
export async function readCallback(runtime: Runtime, callbacks: Callback[], reference: string) {
  const found: { callback: Callback; template: Template }[] = []
  for (const callback of callbacks) {
    const [template] = await templatesOf(runtime, runtime.projects.get(callback.project), {
      only: callback.runbook,
    })
    if (!template || template.runbook.error)
      runtime.log.warn({ callback: callback.name }, template?.runbook.error ?? 'its runbook does not exist')
    // Two sections for one runbook let its key be changed.
    else if (isMeantBy(reference)(template) && !found.some((other) => isSame(other.callback, callback)))
      found.push({ callback, template })
  }
  if (found.length > 1)
    throw ambiguity(
      found.map(({ template }) => template),
      'the same key, and name or number',
      'Give one another key.',
    )
  return found[0]
}

const isSame = (a: Callback, b: Callback) => a.project === b.project && a.runbook === b.runbook

const hostsOfCaller = (project: Project, address: string) =>
  project.use(async ({ executors: { inventory } }) => {
    const names = async () => Object.fromEntries((await inventory.match('all')).map((host) => [host, host]))
    return hostsAt(address, await (inventory.addresses?.() ?? names()))
  })

async function hostOfCaller({ store }: Call, project: Project, address: string): Promise<string> {
  let hosts = await hostsOfCaller(project, address)
  if (hosts.length === 0) {
    // It may be newer than the last reading of a cloud's inventory, here and in the workers.
    project.refresh()
    hosts = await hostsOfCaller(project, address)
    if (hosts.length === 1) await store.projects.announce('refresh', project.name)
  }
  if (hosts.length === 0) throw badRequest({ msg: 'No matching host could be found!' })
  if (hosts.length > 1) throw badRequest({ msg: 'Multiple hosts matched the request!' })
  return hosts[0]!
}

async function isUnderWay({ store, caller }: Call, { project }: Template, host: string): Promise<boolean> {
  const filter = { operate: 'runbook', state: JobState.running, projects: [project.name], host }
  const { jids } = await store.jobs.list(filter, 1000)
  return jids.length > 0 && (await store.jobs.getMany(jids)).some(({ job }) => job.actor === caller.name)
}

/** For a call whose caller is the callback. */
export async function runCallback(call: Call, template: Template, address: string): Promise<Answer> {
  const form = formOf(template.runbook)
  const host = await hostOfCaller(call, template.project, address)
  // As in AWX, a machine may set variables only where any caller may set them all.
  const extra_vars = form.others ? bodyOf(call, true).extra_vars : undefined
  const limit = form.prompts.has('limit') && isRequired(form.inputs.limit!) ? patternFor(host) : undefined
  const isAnswered = ([name, input]: [string, (typeof form.inputs)[string]]) =>
    !isRequired(input) || (limit && name === 'limit')
  if (extra_vars === undefined && !Object.entries(form.inputs).every(isAnswered))
    throw badRequest({ msg: 'Cannot start automatically, user input required!' })
  // Its variables must not set a prompt, as those of a launch may.
  const { body } = readLaunch(call, template, { extra_vars, limit }, { areOnlyVariables: true })
  if (await isUnderWay(call, template, host)) throw badRequest({ msg: 'Host callback job already pending.' })
  const jid = await call.start({ body, narrowedTo: host }).catch(blameField(template))
  const { status, headers, body: failure } = await created(call, jid)
  // The machine may not read the job.
  return { status, headers, body: status === 201 ? undefined : failure }
}
