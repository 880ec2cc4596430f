// What the runbooks of job templates and of workflows have in common.
import { checkVariables, isContainer } from '@exed/core'
import { credentialOfVariables, type NamedCredential } from '../credentials/credentials.js'
import { type Estate, toFill } from '../estate.js'
import type { Fields, Template, Workflow } from '../export/schema.js'
import { parseVariables, unmarked } from '../export/variables.js'
import type { Place, Projects } from '../projects.js'
import { type Entry, md } from '../report.js'
import { MORE_VARIABLES } from './prompts.js'
import { passes, surveyOf } from './survey.js'

export interface Runbook {
  name: string
  entry: Entry
  place: Place
  /** Of its steps, at any depth. */
  places: Set<Place>
  /** Written out once the schedules have joined it. */
  file: Fields
}

/** What the makers of runbooks share. */
export interface Shop {
  estate: Estate
  projects: Projects
  /** By what each was made of. Undefined for one that cannot be made, or is still being made. */
  runbooks: Map<string, Runbook | undefined>
}

export const pathOf = ({ place, name }: Runbook) => `runbooks/${place.name}/${name}.yml`

export const oneLine = (text: string, longest: number) =>
  text
    .replace(/\p{Cc}+/gu, ' ')
    .trim()
    .slice(0, longest)
    .trim() || 'unnamed'

/** A runbook would take it for a reference. */
const hasReference = (value: unknown): boolean =>
  isContainer(value) &&
  Object.entries(value).some(([key, inner]) => /^\$(input|stat)/i.test(key) || hasReference(inner))

/** Leaves out, and reports, those that `check` refuses. */
export function fitVariables(entry: Entry, where: string, variables: Fields, check = checkVariables): Fields {
  const fit = Object.entries(unmarked(variables) as Fields).filter(([name, value]) => {
    const isFit = passes(() => check('', { [name]: value })) && !hasReference(value)
    if (!isFit)
      entry.differs(
        md`The variable ${name} of ${where} is left, since a runbook takes no such name, and no vaulted value. If playbooks need it, set it in the inventory.`,
      )
    return isFit
  })
  return Object.fromEntries(fit)
}

export function ownVariables(entry: Entry, { extra_vars }: Template | Workflow): Fields {
  const variables = parseVariables(extra_vars)
  if (!variables) entry.differs('Its variables are no map in YAML or JSON, and are left. Add them by hand.')
  return variables ?? {}
}

export const unlessEmpty = <T extends object>(some: T) => (Object.keys(some).length > 0 ? some : undefined)

export function variableInputs(estate: Estate, template: Template | Workflow) {
  const ofSurvey = Object.fromEntries(surveyOf(estate, template).map(({ name, input }) => [name, input]))
  return { ofSurvey, more: template.ask_variables_on_launch ? { extra_vars: MORE_VARIABLES } : {} }
}

/** The defaults of its survey's passwords, and the passwords among its variables. */
export function weakSecretsOf(
  estate: Estate,
  template: Template | Workflow,
  inClear: Fields = {},
): [NamedCredential | undefined, string[]] {
  const entry = estate.entry(template)
  const lost = surveyOf(estate, template).filter(({ hasLostDefault }) => hasLostDefault)
  for (const { variable } of lost.filter(({ isRequired }) => isRequired))
    entry.differs(md`The default of ${variable} is not in the export, so every launch has to give it.`)
  const marks = lost
    .filter(({ isRequired }) => !isRequired)
    .map(({ variable }) => [variable, toFill(`the default of ${variable}`)])
  const variables = { ...inClear, ...(Object.fromEntries(marks) as Fields) }
  if (!unlessEmpty(variables)) return [undefined, []]
  const credential = credentialOfVariables(
    estate,
    `${estate.id(template)} defaults`,
    `${template.name} defaults`,
    variables,
    true,
  )
  entry.differs(
    `${md`Its ${Object.keys(variables).join(', ')} is in`} \`secrets/${credential.name}/variables.yml\`.${marks.length > 0 ? ' Fill that in.' : ''}`,
  )
  return [credential, Object.keys(variables)]
}

const NOT_ASKED = [
  [
    'ask_inventory_on_launch',
    'an inventory. To run it on another, copy the runbook to a project that has that one',
  ],
  [
    'ask_credential_on_launch',
    "AWX's credentials. A token with `--credentials` can name EXEd's in `POST /runbook`",
  ],
  ['ask_execution_environment_on_launch', 'an execution environment'],
  ['ask_instance_groups_on_launch', "instance groups. A project's `pool` says where its jobs run"],
] as const

/** What neither kind carries over. */
export function remarkOn(estate: Estate, template: Template | Workflow, runbook: Runbook): void {
  const entry = estate.entry(template)
  for (const [ask, what] of NOT_ASKED) if (template[ask]) entry.differs(`A launch cannot choose ${what}.`)
  const labels = template.related?.labels?.map(({ name }) => name) ?? []
  if (labels.length > 0) entry.differs(md`Its labels are left: ${labels.join(', ')}.`)
  if (!template.webhook_service) return
  const name = estate.nameOf('hook', template)
  const comments = [
    `To have a push start ${template.name}, choose a secret, and give ${template.webhook_service} that and the URL /hooks/${name}.`,
  ]
  estate.sections.push({
    name: `hook.${name}`,
    comments,
    keys: { secret: '', project: runbook.place.name, runbook: runbook.name },
    isOff: true,
  })
  entry.differs(
    `The key of its webhook is not in the export. Fill in \`[hook.${name}]\`. Its playbooks get the inputs that you name there, and not \`awx_webhook_payload\`.`,
  )
}
