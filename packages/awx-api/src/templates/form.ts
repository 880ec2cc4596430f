// A runbook's inputs, sorted into what AWX calls prompts, survey questions and other variables.
import { isContainer, type RunbookView } from '@exed/core'
import { isMap } from '../body.js'
import type { Fields } from '../call.js'
import { ALL_PROMPTS, type PromptName, type Setting } from './prompts.js'

export interface Form {
  inputs: Record<string, Fields>
  /** The input for each. */
  prompts: Map<PromptName, string>
  /** By its variable, the input for each. */
  questions: Map<string, string>
  /** The input that takes all other variables. */
  others?: string
}

export function formOf({ inputs = {} }: RunbookView): Form {
  const form: Form = { inputs, prompts: new Map(), questions: new Map() }
  for (const [name, input] of Object.entries(inputs)) {
    const prompt = ALL_PROMPTS.find(([, own]) => own.input === name && own.fits(input))
    if (typeof input.variable === 'string') form.questions.set(input.variable, name)
    else if (input.variables && !form.others) form.others = name
    else if (prompt) form.prompts.set(prompt[0], name)
    else if (!form.questions.has(name)) form.questions.set(name, name)
  }
  return form
}

export const isRequired = (input: Fields) => !input.optional && input.default === undefined

/** The variables without which it cannot start. */
export const neededVariables = ({ inputs, questions }: Form) =>
  [...questions].flatMap(([variable, name]) => (isRequired(inputs[name]!) ? variable : []))

/** Only a runbook of one step has settings that hold for all of it. */
function requestOf({ steps = [], on_failure = [], always = [] }: RunbookView): Fields {
  const [step, ...more] = [...steps, ...on_failure, ...always]
  return more.length === 0 && isMap(step?.request) ? step.request : {}
}

export function playbookOf(runbook: RunbookView): string {
  const { playbook } = requestOf(runbook)
  return typeof playbook === 'string' ? playbook : ''
}

/** What each prompt comes to with these inputs, or with none. */
export function settingsOf(runbook: RunbookView, form: Form, given: Fields = {}) {
  const request = requestOf(runbook)
  const settings = ALL_PROMPTS.map(([field, prompt]) => {
    const name = form.prompts.get(field)
    const written = [request[prompt.option] ?? []]
      .flat()
      .map((item) => (isMap(item) && item.$input === name ? (item.else ?? item) : item))
      .flat()
    const isPlain = written.length > 0 && !written.some(isContainer)
    const fixed = isPlain ? (prompt.type === 'string' ? written : written[0]) : undefined
    const isAll = field === 'limit' && written.length === 1 && written[0] === 'all'
    const value = (name && (given[name] ?? form.inputs[name]!.default)) ?? (isAll ? undefined : fixed)
    return [field, value === undefined ? prompt.usual : prompt.fromInput(value)]
  })
  return Object.fromEntries(settings) as Record<PromptName, Setting>
}

/** The file's own variables, beneath those among these inputs. Secret ones are hidden in both already. */
export function variablesOf(
  runbook: RunbookView,
  { inputs, questions, others }: Form,
  given: Fields = {},
): Fields {
  const answers = [...questions].flatMap(([variable, name]) =>
    Object.hasOwn(given, name) ? [[variable, inputs[name]!.secret ? '$encrypted$' : given[name]]] : [],
  )
  const rest = others && given[others]
  return { ...runbook.extra_vars, ...(Object.fromEntries(answers) as Fields), ...(isMap(rest) && rest) }
}
