// A survey's questions become inputs.
import { checkVariables } from '@exed/core'
import { type Estate, once } from '../estate.js'
import { ENCRYPTED, type Fields, type Question, type Template, type Workflow } from '../export/schema.js'
import { takeName } from '../names.js'
import { md } from '../report.js'
import { PROMPT_INPUTS } from './prompts.js'

export interface Asked {
  /** The name of its input. */
  name: string
  variable: string
  input: Fields
  isAnswer: (value: unknown) => boolean
  /** What AWX takes where a workflow gives no answer. */
  fallback?: unknown
  isRequired: boolean
  /** Its default is a secret, which the export lacks. */
  hasLostDefault: boolean
}

export function passes(check: () => void): boolean {
  try {
    check()
    return true
  } catch {
    return false
  }
}

const linesOf = (text: unknown) =>
  Array.isArray(text)
    ? (text as unknown[])
    : typeof text === 'string'
      ? text.split(/\r?\n/).filter((line) => line.trim())
      : []
const boundOf = (given: unknown) =>
  given === null || given === '' || Number.isNaN(Number(given)) ? undefined : Number(given)
const isNumber = (value: unknown) => typeof value === 'number' || value instanceof Number

/** Undefined for a question that no answer could fit. */
function formOf({
  type,
  choices: written,
  ...question
}: Question): [schema: Fields, isAnswer: Asked['isAnswer']] | undefined {
  const [min, max, choices] = [boundOf(question.min), boundOf(question.max), [...new Set(linesOf(written))]]
  const isWithin = (size: number) => size >= (min ?? -Infinity) && size <= (max ?? Infinity)
  if (['text', 'textarea', 'password'].includes(type)) {
    const length = (bound?: number) => (bound === undefined ? undefined : Math.max(0, Math.trunc(bound)))
    const schema = {
      type: 'string',
      multiline: type === 'textarea' || undefined,
      secret: type === 'password' || undefined,
    }
    return [
      { ...schema, minLength: length(min) || undefined, maxLength: length(max) },
      (value) => typeof value === 'string' && isWithin(Array.from(value).length),
    ]
  }
  if (type === 'integer' || type === 'float') {
    const isOfType = (value: unknown) => isNumber(value) && (type === 'float' || Number.isSafeInteger(value))
    return [
      { type: type === 'float' ? 'number' : type, minimum: min, maximum: max },
      (value) => isOfType(value) && isWithin(Number(value)),
    ]
  }
  if (choices.length === 0) return undefined
  if (type === 'multiplechoice') return [{ enum: choices }, (value) => choices.includes(value)]
  if (type !== 'multiselect') return undefined
  return [
    { type: 'array', items: { enum: choices } },
    (value) => Array.isArray(value) && value.every((item) => choices.includes(item)),
  ]
}

function nameFor(variable: string, taken: Set<string>): string {
  const stem = (/^[A-Za-z]/.test(variable) ? variable : `var${variable}`).slice(0, 56)
  return takeName(taken, stem, '_')
}

export const surveyOf = once((estate: Estate, template: Template | Workflow): Asked[] => {
  const [entry, questions] = [estate.entry(template), template.related?.survey_spec?.spec ?? []]
  if (!template.survey_enabled) {
    if (questions.length > 0) entry.differs('Its survey was switched off, and is left.')
    return []
  }
  const taken = new Set([...PROMPT_INPUTS, 'extra_vars'])
  return [...new Map(questions.map((question) => [question.variable, question])).values()].flatMap(
    (question) => {
      const {
        variable,
        question_name: title,
        question_description: description,
        default: written,
        required,
      } = question
      const [schema, isAnswer] = formOf(question) ?? []
      if (!isAnswer || !passes(() => checkVariables('', { [variable]: null }))) {
        entry.differs(
          md`The question for ${variable} is left, since ${isAnswer ? 'no caller may set that variable' : 'no answer would fit it'}. If playbooks need it, set it in the step's \`vars\` or in a credential.`,
        )
        return []
      }
      const hasLostDefault = schema!.secret === true && Boolean(written)
      const fallback = !hasLostDefault && written !== ENCRYPTED && isAnswer(written) ? written : undefined
      // Only AWX's form makes a list of a multiselect's default, and a number of a text.
      const offered = [written, linesOf(written), boundOf(written)].find(
        (value) => isAnswer(value) && String(value) !== '',
      )
      const isDefault = !required && fallback !== undefined
      const input = {
        title: title || undefined,
        description: description || undefined,
        ...schema,
        default: isDefault ? fallback : undefined,
        optional: (!required && !isDefault) || undefined,
        prefill: isDefault || schema!.secret ? undefined : offered,
        variable,
      }
      return {
        name: nameFor(variable, taken),
        variable,
        input,
        isAnswer,
        fallback,
        isRequired: Boolean(required),
        hasLostDefault,
      }
    },
  )
})
