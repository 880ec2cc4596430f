import type { Fields } from '../call.js'
import { type Form, isRequired } from './form.js'

function typeOf({ type, secret, multiline }: Fields, choices: unknown): string {
  if (secret) return 'password'
  if (choices) return type === 'array' ? 'multiselect' : 'multiplechoice'
  if (type === 'integer') return 'integer'
  if (type === 'number') return 'float'
  return multiline || type === 'array' || type === 'object' ? 'textarea' : 'text'
}

function questionOf(variable: string, input: Fields) {
  const choices =
    input.enum ??
    (input.items as Fields | undefined)?.enum ??
    (input.type === 'boolean' ? [true, false] : undefined)
  const type = typeOf(input, choices)
  const usual = input.default ?? input.prefill
  const shown = input.secret ? '$encrypted$' : type === 'multiselect' ? [usual].flat().join('\n') : usual
  return {
    variable,
    type,
    question_name: input.title ?? variable,
    question_description: input.description ?? '',
    required: isRequired(input),
    default: usual === undefined ? undefined : shown,
    choices: input.secret ? undefined : choices,
    min: input.minimum ?? input.minLength,
    max: input.maximum ?? input.maxLength,
  }
}

export function surveyOf({ inputs, questions }: Form) {
  const spec = [...questions].map(([variable, name]) => questionOf(variable, inputs[name]!))
  return spec.length > 0 ? { name: '', description: '', spec } : {}
}
