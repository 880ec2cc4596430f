// All that a listing wants of a runbook, worked out once for each text.
import { HIDDEN, redactUrls, type RunbookView, STEP_SECTIONS } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { findSecrets } from '@exed/secrets/find'
import type { Parsed } from './parse.js'
import type { Need, Outline } from '../reading/protocol.js'
import { fill, referenceIn, referencesOf } from '../references.js'
import { type Fields, mapValues, type Path, type Runbook, type Step, valueAt } from '../runbook.js'
import { CHOICES } from './rules.js'

type Plugins = Runtime['plugins']

const PLUGIN_TYPES = ['tasktype', 'apptype']

export function outlineOf(plugins: Plugins, runbook: Parsed): Outline {
  return {
    view: viewOf(plugins, runbook),
    webhooks: Object.values(runbook.notify ?? {}).flatMap((names) => names.map((name) => name.toLowerCase())),
    needs: runbook.steps.flatMap((step) => needOf(plugins, runbook, step) ?? []),
  }
}

/** Undefined if that depends on the inputs. */
function needOf(
  plugins: Plugins,
  runbook: Parsed,
  { name, operate, request = {}, path }: Step,
): Need | undefined {
  if (!operate || referencesOf(request).some(([, [field]]) => CHOICES.includes(`${field}`))) return undefined
  const filled = fill(request, () => 'unknown')
  const params = Object.fromEntries(
    [...CHOICES, ...PLUGIN_TYPES, 'project'].map((field) => [field, filled[field]]),
  )
  if (operate === 'release') params.revision = 'unknown'
  // Not every executor takes secrets, and any one stands for them all.
  if (findSecrets(plugins, { operate, params: filled, options: {} }).values.length > 0)
    params.become_password = HIDDEN
  return { operate, params, step: name, line: runbook.lineOf([...path, 'request']) }
}

function viewOf(plugins: Plugins, runbook: Runbook): Omit<RunbookView, 'name'> {
  const { title, description, awx_id, awx, inputs, steps } = runbook
  const sections = STEP_SECTIONS.map((section) => {
    const own = steps.filter((step) => step.section === section)
    const items = [...new Set(own.map(({ path }) => path[1]))].map((index) =>
      own.filter(({ path }) => path[1] === index),
    )
    const views = items.map((group) => group.map((step) => stepView(plugins, step)))
    return [section, views.map((group) => (group.length > 1 ? { parallel: group } : group[0]))]
  })
  const declared = Object.entries(inputs).map(([name, input]) => [
    name,
    input.secret && input.default !== undefined ? { ...input, default: HIDDEN } : input,
  ])
  const extra_vars = withoutPasswords(runbook.extra_vars)
  return {
    title,
    description,
    awx_id,
    awx,
    extra_vars,
    inputs: Object.fromEntries(declared),
    ...Object.fromEntries(sections),
  }
}

const withoutPasswords = (variables?: Fields) =>
  mapValues(variables, (value) => (typeof value === 'string' ? redactUrls(value) : undefined)) as
    Fields | undefined

/** A viewer may read it, so what is secret in a request is hidden, unless it is only a reference. */
function stepView(plugins: Plugins, step: Step): Fields {
  const { section: _, stage: __, path: ___, request = {}, ...plain } = step
  const { operate } = step
  if (!operate) return plain
  const { shown } = findSecrets(plugins, { operate, params: request, options: {} })
  const written = (path: Path) => valueAt(request, path)
  return {
    ...plain,
    vars: withoutPasswords(step.vars),
    request: mapValues(shown, (_, path) => referenceIn(written(path)) && written(path)),
  }
}
