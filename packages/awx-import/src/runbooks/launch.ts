// What a workflow's node or a schedule gives to the runbook that it starts.
import { credentialOfVariables, usedIn } from '../credentials/credentials.js'
import { type Estate, idOf, toFill } from '../estate.js'
import {
  ENCRYPTED,
  type Fields,
  type Key,
  type Prompts,
  type Template,
  type Workflow,
} from '../export/schema.js'
import { type Entry, md } from '../report.js'
import { PROMPTS } from './prompts.js'
import { fitVariables, type Runbook, unlessEmpty } from './runbook.js'
import { surveyOf } from './survey.js'
import { credentialNames, type Variant } from './templates.js'

export interface Launcher {
  /** The same in every import. */
  id: string
  /** As a sentence names it, and as a file does. */
  label: string
  wish: string
  entry: Entry
  given: Prompts & { extra_data?: Fields | null; related?: { credentials?: Key[] | null } | null }
}

/** A job has one credential of each type, and one vault for each id. */
function slotOf(estate: Estate, key: Key): string {
  return `${idOf(key.credential_type)} ${idOf(estate.find('credentials', key)?.inputs?.vault_id ?? '')}`
}

/** AWX passes over whatever the template does not ask for. */
export function variantFor(estate: Estate, template: Template, { given }: Launcher): Variant {
  const [own, added] = [
    template.related?.credentials ?? [],
    (template.ask_credential_on_launch && given.related?.credentials) || [],
  ]
  const kept = own.filter(
    (key) =>
      !added.some((other) => slotOf(estate, other) === slotOf(estate, key) && idOf(other) !== idOf(key)),
  )
  return {
    inventory: template.ask_inventory_on_launch ? given.inventory : undefined,
    branch: template.ask_scm_branch_on_launch ? given.scm_branch : undefined,
    credentials: kept.length < own.length ? kept : undefined,
  }
}

/** `missing` are the required questions that it leaves open. */
export function requestFor(
  estate: Estate,
  template: Template | Workflow,
  runbook: Runbook,
  launcher: Launcher,
) {
  const { id, label, wish, entry, given } = launcher
  const [inputs, secrets, others]: [Fields, Fields, Fields] = [{}, {}, { ...given.extra_data }]
  const missing: string[] = []
  for (const { name, variable, input, isAnswer, fallback, isRequired } of surveyOf(estate, template)) {
    const answer = Object.hasOwn(others, variable) ? others[variable] : undefined
    delete others[variable]
    if (input.secret && answer) secrets[variable] = answer === ENCRYPTED ? toFill(variable) : answer
    else if (!input.secret && isAnswer(answer)) inputs[name] = answer
    else {
      if (answer !== undefined && answer !== '')
        entry.differs(
          md`The answer of ${label} for ${variable} does not fit the survey, and is left, as AWX would pass over it.`,
        )
      if (isRequired && fallback !== undefined && !input.secret) inputs[name] = fallback
      else if (isRequired) missing.push(variable)
    }
  }
  for (const prompt of PROMPTS) if (template[prompt.ask]) inputs[prompt.input] = prompt.valueIn(given)
  if (template.ask_variables_on_launch) inputs.extra_vars = unlessEmpty(fitVariables(entry, label, others))
  else if (unlessEmpty(others))
    entry.notes.add(
      md`AWX passed over ${Object.keys(others).join(', ')} of ${label}, since its template asks for no variables.`,
    )

  const chosen = (template.ask_credential_on_launch && given.related?.credentials) || []
  const credentials = credentialNames(estate, entry, chosen, runbook.place.name)
  if (unlessEmpty(secrets)) {
    const credential = credentialOfVariables(estate, id, `${wish} answers`, secrets, false)
    for (const { name } of runbook.places) usedIn(name, credential)
    credentials.push(credential.name)
    entry.differs(
      `${md`The answer of ${label} for ${Object.keys(secrets).join(', ')} is a secret.`} Fill in \`secrets/${credential.name}/variables.yml\`, which wins over any other value.`,
    )
  }
  return { inputs, credentials, missing }
}

export const definedOf = (fields: Fields) =>
  unlessEmpty(Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)))
