// A workflow becomes a graph, whose steps are the runbooks of its nodes' templates.
import { usedIn } from '../credentials/credentials.js'
import { idOf, labelOf } from '../estate.js'
import type { Fields, Key, Node, Template, Workflow } from '../export/schema.js'
import { inventoryFor } from '../inventories/inventories.js'
import { notifyOf } from '../notifications.js'
import { code, inert, md } from '../report.js'
import { Commented } from '../text/yaml.js'
import { edgesOf, inOrder, stepNames } from './graph.js'
import { definedOf, type Launcher, requestFor, variantFor } from './launch.js'
import { hasEffect, inputFor, OF_WORKFLOWS } from './prompts.js'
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
import { surveyOf } from './survey.js'
import { runbookOfTemplate } from './templates.js'

const MOST_STEPS = 100
const LONGEST_WAIT_SECONDS = 365 * 86_400

/** What a node starts. */
interface Target {
  template: Template | Workflow
  runbook: Runbook
  launcher: Launcher
}

/** That of the workflow itself. A blank one must not widen its nodes' own. */
function valueOf(workflow: Workflow, prompt: (typeof OF_WORKFLOWS)[number]): unknown {
  const value = prompt.valueIn({ ...workflow, limit: workflow.limit?.trim() || null })
  return hasEffect(prompt, value) ? value : undefined
}

function targetOf(
  shop: Shop,
  workflow: Workflow,
  inventory: Key | null | undefined,
  node: Node,
  name: string,
): Target | undefined {
  const { estate } = shop
  const key = node.unified_job_template
  const given = {
    ...node,
    inventory: inventory ?? node.inventory,
    scm_branch: workflow.scm_branch || node.scm_branch,
  }
  const launcher = {
    id: `${estate.id(workflow)} ${node.identifier}`,
    label: `the step ${name}`,
    wish: `${workflow.name} ${name}`,
    entry: estate.entry(workflow),
    given,
  }
  const template = key?.type === 'job_template' ? estate.find('job_templates', key) : undefined
  const inner = key?.type === 'workflow_job_template' ? estate.find('workflow_job_templates', key) : undefined
  const runbook = template
    ? runbookOfTemplate(shop, template, variantFor(estate, template, launcher))
    : inner && runbookOfWorkflow(shop, inner, inner.ask_inventory_on_launch ? given.inventory : undefined)
  return runbook && { template: template ?? inner!, runbook, launcher }
}

/** The workflow's own choices win over the node's, where the node's template asks for them. */
function addChoicesOf(
  { estate }: Shop,
  workflow: Workflow,
  fixed: Fields,
  { template }: Target,
  inputs: Fields,
): void {
  for (const prompt of OF_WORKFLOWS.filter(({ ask }) => template[ask])) {
    const [{ input }, own] = [prompt, valueOf(workflow, prompt)]
    inputs[input] = workflow[prompt.ask]
      ? { $input: input, else: own === undefined ? inputs[input] : undefined }
      : (own ?? inputs[input])
  }
  // An inner workflow that asks for no variables still takes those that its survey has.
  if (template.natural_key.type === 'job_template' || template.ask_variables_on_launch) return
  for (const asked of surveyOf(estate, template)) {
    const outer = surveyOf(estate, workflow).find(({ variable }) => variable === asked.variable)
    if (!asked.input.secret && asked.isAnswer(fixed[asked.variable]))
      inputs[asked.name] = fixed[asked.variable]
    if (outer?.input.secret && !asked.input.secret)
      estate
        .entry(workflow)
        .differs(
          md`${template.name} does not get the secret ${asked.variable}, since its own survey would show it.`,
        )
    else if (outer)
      inputs[asked.name] = { $input: outer.name, else: outer.input.optional ? inputs[asked.name] : undefined }
  }
}

function handedTo({ natural_key, ask_variables_on_launch }: Template | Workflow): string[] {
  if (natural_key.type === 'job_template') return ['stats', 'vars']
  return ask_variables_on_launch ? ['vars', 'stats'] : ['stats']
}

/** For a node that starts no runbook: its step, and a comment on that. */
function otherStep(
  { estate, projects }: Shop,
  workflow: Workflow,
  { unified_job_template: key, related }: Node,
  name: string,
): [Fields, string?] {
  const [entry, approval] = [estate.entry(workflow), related?.create_approval_template]
  if (approval) {
    const { name: question, description, timeout } = approval
    entry.differs(
      'Its approvals take the role `approver` or `admin`, and someone other than its starter. While it waits, it keeps any hosts that it has locked.',
    )
    if (!timeout)
      entry.differs(
        md`The approval ${name} had no timeout. Here it has that of \`approval_timeout\`, a day, unless you give it one.`,
      )
    return [
      {
        approve: oneLine([question, description].filter(Boolean).join(' '), 2000),
        timeout: timeout ? Math.min(timeout, LONGEST_WAIT_SECONDS) : undefined,
      },
    ]
  }
  if (key?.type === 'inventory_source') return [{ refresh: 'inventory' }]
  if (key?.type === 'project') {
    const project = estate.find('projects', key)
    if (project) projects.synced.add(project)
    entry.differs(
      md`The step ${name} only keeps the shape of the graph. Its project is fetched when the run is accepted, so later steps do not see what earlier ones push.`,
    )
    return [{ wait: 0 }, `This synced ${labelOf(key)}, which is now fetched before the run.`]
  }
  if (key?.type === 'system_job_template') {
    entry.differs(md`The step ${name} does nothing, since EXEd cleans up by itself.`)
    return [{ wait: 0 }, `This ran ${labelOf(key)}.`]
  }
  const why = key
    ? `${labelOf(key)} is not carried over, or runs this workflow itself`
    : 'its template was deleted'
  entry.differs(md`The step ${name} always fails, since ${why}. Put the right step in its place.`)
  return [
    { operate: 'ping', fresh_hosts: true, request: { targets: ['no-such-template'] } },
    `This fails, since ${why}.`,
  ]
}

function make(shop: Shop, workflow: Workflow, inventory: Key | null | undefined): Runbook | undefined {
  const { estate, projects } = shop
  const [entry, nodes] = [estate.entry(workflow), inOrder(workflow.related?.workflow_nodes ?? [])]
  if (nodes.length > MOST_STEPS)
    return entry.isLeft(
      `It has over ${MOST_STEPS} nodes. Split it into workflows that run each other, and import again.`,
    )
  const names = stepNames(nodes)
  const targets = new Map(
    nodes.map((node) => [node, targetOf(shop, workflow, inventory, node, names.get(node.identifier)!)]),
  )
  const started = [...targets.values()].filter((target) => target !== undefined)
  const place = started[0]?.runbook.place
  if (!place)
    return entry.isLeft(
      'None of its nodes is a template that is carried over, so there is nothing for it to run.',
    )

  const [secrets, hidden] = weakSecretsOf(estate, workflow)
  const fixed = fitVariables(entry, 'the workflow', ownVariables(entry, workflow))
  for (const name of hidden) delete fixed[name]
  function operation(target: Target): Fields {
    const { template, runbook, launcher } = target
    const { inputs, credentials } = requestFor(estate, template, runbook, launcher)
    addChoicesOf(shop, workflow, fixed, target, inputs)
    projects.open(runbook.place, place!)
    if (secrets) credentials.unshift(...new Set([...runbook.places].map(({ name }) => usedIn(name, secrets))))
    const isFresh =
      template.natural_key.type === 'job_template' &&
      inventoryFor(estate, runbook.place.inventory).sources.some(({ update_on_launch }) => update_on_launch)
    const request = {
      runbook: runbook.name,
      project: runbook.place === place ? undefined : runbook.place.name,
      inputs: definedOf(inputs),
      credentials: unlessEmpty(credentials),
    }
    return { operate: 'runbook', fresh_hosts: isFresh || undefined, hand_down: handedTo(template), request }
  }
  const steps = nodes.map((node) => {
    const [name, target] = [names.get(node.identifier)!, targets.get(node)]
    const [own, remark] = target ? [operation(target)] : otherStep(shop, workflow, node, name)
    const step = { name, ...edgesOf(nodes, names, node), ...own }
    return remark ? new Commented([remark], step) : step
  })

  const { ofSurvey, more } = variableInputs(estate, workflow)
  const asked = OF_WORKFLOWS.filter(({ ask }) => workflow[ask]).map((prompt) => [
    prompt.input,
    inputFor(prompt.schema, valueOf(workflow, prompt)),
  ])
  const isVariant = idOf(inventory) !== idOf(workflow.inventory)
  const file = {
    title: oneLine(workflow.name + (isVariant ? ` (on ${inventory!.name})` : ''), 512),
    description: workflow.description || undefined,
    awx: {
      kind: 'workflow',
      organization: workflow.natural_key.organization?.name,
      inventory: inventory?.name,
    },
    inputs: unlessEmpty({ ...ofSurvey, ...(Object.fromEntries(asked) as Fields), ...more }),
    extra_vars: unlessEmpty(fixed),
    steps,
    notify: notifyOf(estate, workflow),
  }
  const name = estate.nameOf(
    `runbooks/${place.name}`,
    workflow,
    ...(isVariant ? [`on ${inventory!.name}`] : []),
  )
  const runbook = {
    name,
    entry,
    place,
    places: new Set(started.flatMap((target) => [...target.runbook.places])),
    file,
  }
  entry.isAt(pathOf(runbook))
  if (isVariant) return runbook
  remarkOn(estate, workflow, runbook)
  if (workflow.ask_scm_branch_on_launch) entry.differs('A launch cannot choose a branch.')
  if (runbook.places.size > 1)
    entry.notes.add(
      `Whoever starts it needs the projects ${[...runbook.places].map((one) => code(one.name)).join(', ')}.`,
    )
  entry.parts.push(
    `Nodes: ${nodes.map(({ identifier }) => inert(names.get(identifier) === identifier ? identifier : `${identifier} (now ${names.get(identifier)})`)).join(', ')}`,
  )
  return runbook
}

export function runbookOfWorkflow(shop: Shop, workflow: Workflow, chosen?: Key | null): Runbook | undefined {
  const inventory = chosen ?? workflow.inventory
  const id = `${shop.estate.id(workflow)} ${idOf(inventory)}`
  // Entered first, so that a workflow which runs itself finds nothing.
  if (!shop.runbooks.has(id)) shop.runbooks.set(id, undefined).set(id, make(shop, workflow, inventory))
  return shop.runbooks.get(id)
}
