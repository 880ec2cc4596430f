// Turns the body of a launch into a run's inputs.
import { ExedError, redactUrls, stringifyExact } from '@exed/core'
import { extraVarsOf, isMap } from '../body.js'
import type { Call, Fields, Start } from '../call.js'
import { badRequest } from '../refusals.js'
import type { Template } from './catalog.js'
import { type Form, formOf, isRequired, settingsOf } from './form.js'
import { ALL_PROMPTS } from './prompts.js'

const NOT_ASKED = 'Field is not configured to prompt on launch.'
const CREDENTIALS = ['credentials', 'credential', 'credential_id', 'vault_credential', 'extra_credentials']
/** They choose neither hosts nor code. */
const IGNORED = ['execution_environment', 'labels', 'instance_groups', 'credential_passwords']
/** To ignore these limits reaches no more hosts than the caller meant. ansible-rulebook always sends one. */
const NO_LIMITS = ['all', '*']

const isBlank = (value: unknown) =>
  value === undefined || value === null || value === '' || ['[]', '{}'].includes(stringifyExact(value))

interface Draft {
  inputs: Fields
  ignored: Fields
  errors: Record<string, string[]>
}

function takePrompts(
  { runbook }: Template,
  form: Form,
  sent: Fields,
  { inputs, ignored, errors }: Draft,
): void {
  const own = settingsOf(runbook, form)
  for (const [field, prompt] of ALL_PROMPTS) {
    if (sent[field] === undefined || sent[field] === null) continue
    const [value, name] = [prompt.read(sent[field]), form.prompts.get(field)]
    if (value === undefined) errors[field] = [`Not a valid ${prompt.type}.`]
    else if (value === prompt.blank) continue
    else if (name) inputs[name] = prompt.toInput(value, form.inputs[name]!)
    else if (value === own[field]) continue
    else if (field !== 'limit' || NO_LIMITS.includes(`${value}`)) ignored[field] = value
    else errors.limit = [`${NOT_ASKED} Without the limit, the job would run on more hosts than you meant.`]
  }
}

/** `byName` are the prompts' inputs that a variable of the same name fills. */
function takeVariables(
  { runbook }: Template,
  form: Form,
  variables: Fields,
  byName: string[],
  draft: Draft,
): void {
  const { inputs, ignored, errors } = draft
  const [rest, own]: [Fields, Fields] = [{}, runbook.extra_vars ?? {}]
  for (const [variable, value] of Object.entries(variables)) {
    const name = form.questions.get(variable) ?? byName.find((input) => input === variable)
    if (!name) {
      if (form.others || stringifyExact(value) !== stringifyExact(own[variable])) rest[variable] = value
    } else if (Object.hasOwn(inputs, name) && stringifyExact(inputs[name]) !== stringifyExact(value))
      errors.extra_vars = [`'${variable}' differs from the field of the launch that stands for it.`]
    // AWX's forms send that for a password which is to keep its default.
    else if (value !== null && !(form.inputs[name]!.secret && value === '$encrypted$')) inputs[name] = value
  }
  const usual = form.others && form.inputs[form.others]!.default
  if (form.others && (!isBlank(rest) || isRequired(form.inputs[form.others]!)))
    inputs[form.others] = { ...(isMap(usual) && usual), ...rest }
  else if (!isBlank(rest)) ignored.extra_vars = rest
}

/** To ignore one of these would run on other hosts, as another user or with other code than the caller meant. */
function takeRef({ project, inventory }: Template, sent: Fields, { errors }: Draft): string | undefined {
  for (const field of ['inventory', 'inventory_id'])
    if (!isBlank(sent[field]) && Number(sent[field]) !== inventory?.id) {
      const own = inventory
        ? `${inventory.name}, which has the number ${inventory.id} here`
        : 'those of its steps'
      errors[field] = [`${NOT_ASKED} A template runs only on its own inventory: ${own}.`]
    }
  for (const field of CREDENTIALS)
    if (!isBlank(sent[field]))
      errors[field] = [`${NOT_ASKED} A template uses the credentials that its runbook names.`]
  const { scm_branch: ref } = sent
  if (isBlank(ref)) return undefined
  if (typeof ref !== 'string') errors.scm_branch = ['Not a valid string.']
  else if (project.follower?.isOwnRef(ref)) return undefined
  else if (project.listsRef(ref)) return ref
  else
    errors.scm_branch = [
      `${NOT_ASKED} The setting refs of the project ${project.name} does not allow that branch.`,
    ]
  return undefined
}

function noteMissing({ inputs: declared, prompts, questions }: Form, { inputs, errors }: Draft): void {
  const isMissing = ([, name]: [string, string]) =>
    isRequired(declared[name]!) && !Object.hasOwn(inputs, name)
  const variables = [...questions].filter(isMissing).map(([variable]) => `'${variable}' value missing`)
  if (variables.length > 0) errors.variables_needed_to_start = variables
  for (const [field] of [...prompts].filter(isMissing)) errors[field] ??= ['This field is required.']
}

/** As in AWX, a workflow refuses what a job template would ignore. */
function refuseIgnored({ ignored, errors }: Draft): void {
  for (const [field, value] of Object.entries(ignored))
    errors[field] ??= [
      field === 'extra_vars'
        ? `Variables ${Object.keys(value as Fields).join(', ')} are not allowed on launch.`
        : NOT_ASKED,
    ]
}

export function readLaunch(
  call: Pick<Call, 'contentType' | 'readJson'>,
  template: Template,
  sent: Fields,
  { areOnlyVariables = false } = {},
) {
  const { project, runbook, kind } = template
  const form = formOf(runbook)
  const draft: Draft = { inputs: {}, ignored: {}, errors: {} }
  takePrompts(template, form, sent, draft)
  // In AWX a variable named "limit" is a variable. The author of any other runbook knows it as an input.
  const byName = runbook.awx || areOnlyVariables ? [] : [...form.prompts.values()]
  takeVariables(template, form, extraVarsOf(call, sent.extra_vars), byName, draft)
  const ref = takeRef(template, sent, draft)
  for (const field of IGNORED.filter((name) => !isBlank(sent[name])))
    draft.ignored[field] = isMap(sent[field]) ? Object.keys(sent[field]) : sent[field]
  noteMissing(form, draft)
  if (kind === 'workflow') refuseIgnored(draft)
  if (!isBlank(draft.errors)) throw badRequest(draft.errors)
  const body: Start['body'] = {
    project: project.name,
    runbook: runbook.name,
    inputs: draft.inputs,
    ...(ref && { ref }),
  }
  return { body, ignored: draft.ignored }
}

/** Puts what the run's own checks refuse under the field at which AWX's clients look for it. */
export const blameField =
  ({ runbook }: Template) =>
  (error: unknown): never => {
    if (!ExedError.is(error) || !['bad_parameter', 'no_such_host', 'no_such_ref'].includes(error.code))
      throw error
    const message = redactUrls(error.message)
    const [, input, rest = ''] = /^inputs\.([\w-]+)(.*)$/s.exec(message) ?? []
    const { prompts, questions, others } = formOf(runbook)
    const [variable] = [...questions].find(([, name]) => name === input) ?? []
    const [field] = [...prompts].find(([, name]) => name === input) ?? []
    if (variable) throw badRequest({ variables_needed_to_start: [`'${variable}'${rest}`] })
    if (field) throw badRequest({ [field]: [`${field}${rest}`] })
    if (input && input === others) throw badRequest({ extra_vars: [`extra_vars${rest}`] })
    if (error.code === 'no_such_host' && prompts.has('limit')) throw badRequest({ limit: [message] })
    throw badRequest({ [error.code === 'no_such_ref' ? 'scm_branch' : 'errors']: [message] })
  }
