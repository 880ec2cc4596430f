// A job template becomes a runbook with one step.
import { checkAuthorsVariables, OPERATIONS, RUN_OPTIONS, stringifyExact, type TSchema } from '@exed/core'
import { credentialFor, usedIn } from '../credentials/credentials.js'
import { type Estate, idOf, labelOf, once } from '../estate.js'
import type { Fields, Inventory, Key, Template } from '../export/schema.js'
import { isSecretInClear } from '../export/variables.js'
import { notifyOf } from '../notifications.js'
import { md } from '../report.js'
import { hasEffect, inputFor, PROMPTS } from './prompts.js'
import {
  fitVariables,
  oneLine,
  ownVariables,
  pathOf,
  remarkOn,
  type Runbook,
  type Shop,
  unlessEmpty,
  variableInputs,
  weakSecretsOf,
} from './runbook.js'

/** What a node or a schedule has chosen that no input can say. The template then gets another runbook. */
export interface Variant {
  inventory?: Key | null
  branch?: string | null
  credentials?: Key[]
}

const fits = ({ pattern }: TSchema, text: string) => new RegExp(pattern as string, 'u').test(text)

const variablesOf = once((estate, template: Template) => {
  const entry = estate.entry(template)
  const all = Object.entries(ownVariables(entry, template))
  const [secrets, hidden] = weakSecretsOf(estate, template, Object.fromEntries(all.filter(isSecretInClear)))
  const open = all.filter(([name]) => !hidden.includes(name))
  const isData = ([, value]: [string, unknown]) => stringifyExact(value).includes('"__ansible_unsafe"')
  const [data, evaluated] = [open.filter(isData), open.filter((pair) => !isData(pair))].map((pairs) =>
    Object.fromEntries(pairs),
  )
  return {
    secrets,
    vars: fitVariables(entry, 'the template', evaluated!, checkAuthorsVariables as never),
    data: fitVariables(entry, 'the template', data!),
  }
})

/** Returns their names. `owner` is told of those that are not carried over. */
export function credentialNames(
  estate: Estate,
  owner: ReturnType<Estate['entry']>,
  keys: Key[],
  project: string,
): string[] {
  return keys.flatMap((key) => {
    const credential = estate.find('credentials', key)
    const made = credential && credentialFor(estate, credential)
    if (!made)
      owner.differs(
        md`It runs without the credential ${labelOf(key)}, which ${credential ? 'is not carried over' : 'is not in the export'}.`,
      )
    return made ? usedIn(project, made) : []
  })
}

/** With no host at all, "all" would be refused, where AWX ran the plays for localhost. */
const everyHostOf = ({ related }: Inventory) =>
  related?.hosts?.some(({ enabled }) => enabled !== false) ? 'all' : 'all,localhost'

function promptsOf(template: Template, inventory: Inventory) {
  const [inputs, request]: [Fields, Fields] = [{}, {}]
  for (const prompt of PROMPTS) {
    const { input, field, ask, schema } = prompt
    const given = prompt.valueIn({ ...template, limit: template.limit?.trim() || everyHostOf(inventory) })
    const value = hasEffect(prompt, given) ? given : undefined
    if (template[ask]) inputs[input] = inputFor(schema, value)
    const written = template[ask] ? { $input: input } : value
    request[field] = field === 'targets' ? [written] : written
  }
  return { inputs, request }
}

function remarkOnTemplate(estate: Estate, template: Template, runbook: Runbook): void {
  const { host_config_key, use_fact_cache, execution_environment, ask_scm_branch_on_launch, verbosity } =
    template
  const entry = estate.entry(template)
  remarkOn(estate, template, runbook)
  if (use_fact_cache)
    entry.differs(
      "AWX kept its facts. If playbooks need earlier ones, set `fact_caching` in the repository's `ansible.cfg`.",
    )
  if (execution_environment)
    entry.differs(
      md`It does not run in ${execution_environment.name ?? ''}. Its project's Ansible needs the collections and libraries that that had.`,
    )
  if (ask_scm_branch_on_launch)
    entry.differs(
      'A caller chooses its branch as `ref`, which a token that is confined to certain runbooks may not.',
    )
  if ((template.job_slice_count ?? 1) > 1)
    entry.differs(
      'Later steps get a stat of its slices only if all that set it agree, or it is set with `per_host`.',
    )
  if (verbosity === 5) entry.differs('Its verbosity is 4, the highest that there is.')
  if (!host_config_key) return
  const name = estate.nameOf('callback', template)
  const key_file = estate.secret(`callbacks/${name}.key`, `${host_config_key}\n`)
  estate.sections.push({
    name: `callback.${name}`,
    keys: { project: runbook.place.name, runbook: runbook.name, key_file },
  })
  entry.isAt(`[callback.${name}]`)
  entry.differs('Machines call it back by its number. Give the runbook that as `awx_id`.')
}

function make(
  { estate, projects }: Shop,
  template: Template,
  variant: Variant,
  remarks: string[],
): Runbook | undefined {
  const entry = estate.entry(template)
  const [project, inventory] = [
    estate.find('projects', template.project),
    estate.find('inventory', variant.inventory),
  ]
  const playbook = template.playbook?.replace(/^\.\//, '') ?? ''
  // Ansible matches the name as a pattern, and would evaluate a template in it.
  const start_at_task = template.start_at_task?.replace(/\{\{.*?\}\}/g, '*') || undefined
  const lack =
    (!project && 'It has no project, or that is not in the export.') ||
    (!inventory &&
      (variant.inventory
        ? md`The inventory ${labelOf(variant.inventory)} is not in the export.`
        : 'It has no inventory.')) ||
    (!fits(OPERATIONS.playbook.params.playbook, playbook) &&
      md`Its playbook "${playbook}" is no .yml file in the repository.`) ||
    (start_at_task &&
      !fits(RUN_OPTIONS.start_at_task, start_at_task) &&
      'The task at which it starts has a name that EXEd does not take.')
  if (lack) return entry.isLeft(`${lack} Mend that in AWX and import again, or write its runbook.`)

  const branch = variant.branch && variant.branch !== project!.scm_branch ? variant.branch : undefined
  const place = projects.placeFor({
    project: project!,
    inventory: inventory!,
    branch,
    takesRefs: Boolean(template.ask_scm_branch_on_launch),
  })
  const [{ secrets, vars, data }, { ofSurvey, more }, prompts] = [
    variablesOf(estate, template),
    variableInputs(estate, template),
    promptsOf(template, inventory!),
  ]
  const credentials = [
    ...credentialNames(estate, entry, variant.credentials ?? [], place.name),
    ...(secrets ? [usedIn(place.name, secrets)] : []),
  ]
  const { targets, ...options } = prompts.request
  const request = {
    targets,
    playbook,
    ...options,
    become: template.become_enabled || undefined,
    start_at_task,
    force_handlers: template.force_handlers || undefined,
    credentials: unlessEmpty(credentials),
  }
  const file = {
    title: oneLine(template.name + (remarks.length > 0 ? ` (${remarks.join(', ')})` : ''), 512),
    description: template.description || undefined,
    awx: {
      kind: 'job',
      organization: template.natural_key.organization?.name,
      inventory: inventory!.name,
      project_branch: branch && (project!.scm_branch ?? ''),
    },
    inputs: unlessEmpty({ ...ofSurvey, ...prompts.inputs, ...more }),
    extra_vars: unlessEmpty(data),
    steps: [{ name: 'playbook', operate: 'playbook', vars: unlessEmpty(vars), request }],
    notify: notifyOf(estate, template, project),
  }
  const name = estate.nameOf(
    `runbooks/${place.name}`,
    template,
    ...remarks.filter((remark) => remark.startsWith('with ')),
  )
  const runbook = { name, entry, place, places: new Set([place]), file }
  const isFirst = entry.places.size === 0
  entry.isAt(pathOf(runbook))
  if (isFirst) remarkOnTemplate(estate, template, runbook)
  else
    entry.differs(
      'It has a runbook for each inventory, branch or set of credentials with which it is run. Change them together.',
    )
  return runbook
}

export function runbookOfTemplate(shop: Shop, template: Template, chosen: Variant = {}): Runbook | undefined {
  const own = {
    inventory: template.inventory,
    branch: template.scm_branch || undefined,
    credentials: template.related?.credentials ?? [],
  }
  const variant = {
    inventory: chosen.inventory ?? own.inventory,
    branch: chosen.branch || own.branch,
    credentials: chosen.credentials ?? own.credentials,
  }
  const id = `${shop.estate.id(template)} ${idOf(variant.inventory)} ${variant.branch} ${idOf(variant.credentials)}`
  if (!shop.runbooks.has(id)) {
    // Callers find a template by its name, so only one runbook may have just that.
    const isFirst = shop.estate.entry(template).places.size === 0
    const remarks = [
      idOf(variant.inventory) !== idOf(own.inventory) && `on ${variant.inventory!.name}`,
      variant.branch !== own.branch && `at ${variant.branch}`,
      chosen.credentials && `with ${chosen.credentials.map(({ name }) => name).join(' and ')}`,
    ]
    shop.runbooks.set(
      id,
      make(shop, template, variant, isFirst ? [] : remarks.filter((remark) => typeof remark === 'string')),
    )
  }
  return shop.runbooks.get(id)
}

const MOST_COPIES = 5

/** For one that asks for its inventory, has none of its own, and is run by no node or schedule. */
export function copyToEachInventory(shop: Shop, template: Template): void {
  const { estate } = shop
  const entry = estate.entry(template)
  const candidates = estate
    .all('inventory')
    .filter(({ natural_key }) => idOf(natural_key.organization) === idOf(template.natural_key.organization))
  if (entry.places.size === 0 && template.ask_inventory_on_launch && candidates.length <= MOST_COPIES)
    for (const { natural_key } of candidates) runbookOfTemplate(shop, template, { inventory: natural_key })
  if (entry.places.size === 0) runbookOfTemplate(shop, template)
  else
    entry.differs(
      'It had no inventory of its own. Each of its runbooks runs on that of its project, also when a launch names none.',
    )
}
