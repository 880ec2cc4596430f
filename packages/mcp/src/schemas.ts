// Models' APIs each take their own part of JSON Schema, and Gemini's refuses all tools for one keyword beyond it.
// So a tool's schema keeps to what they share. The API still checks a call against the whole.
import { isContainer } from '@exed/core'

type Schema = Record<string, unknown>

const RANGE = ['minimum', 'maximum']
const KEYWORDS: Record<string, string[]> = {
  string: ['pattern', 'minLength', 'maxLength'],
  number: RANGE,
  integer: RANGE,
  boolean: [],
  array: ['items', 'minItems', 'maxItems'],
  object: ['properties', 'required'],
}
/** What the model is told in words instead. */
const IN_WORDS: Record<string, string> = {
  format: 'In the format',
  exclusiveMinimum: 'Above',
  exclusiveMaximum: 'Below',
  multipleOf: 'A multiple of',
  default: 'By default',
}
/** References may go round in a circle, or double at each level. */
const DEEPEST = 8
const MOST_REFERENCES = 50

const asSchema = (value: unknown): Schema => (isContainer(value) && !Array.isArray(value) ? value : {})

function typeOf(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return value instanceof Number ? 'number' : typeof value
}

const choicesOf = (schema: Schema) =>
  'const' in schema ? [schema.const] : (schema.enum as unknown[] | undefined)

/** A value of no declared type may be anything, and so may be text. */
function typesOf(schema: Schema): string[] {
  const hinted = Object.keys(KEYWORDS).find((type) => KEYWORDS[type]!.some((keyword) => keyword in schema))
  const implied = choicesOf(schema)?.map(typeOf) ?? hinted ?? typeOf(schema.default ?? '')
  const types = new Set([schema.type ?? implied].flat() as string[])
  // To leave an argument out says as much.
  types.delete('null')
  return types.size > 0 ? [...types] : ['string']
}

/** The schema of one argument or input. Every part of it has one type, and an enum has only texts. */
export function portable(top: object): Schema {
  let references = 0

  function flattened({ $ref, allOf, ...own }: Schema): Schema {
    const isFollowed = typeof $ref === 'string' && /^#(\/|$)/.test($ref) && references++ < MOST_REFERENCES
    const target =
      isFollowed &&
      $ref
        .split('/')
        .slice(1)
        .reduce<unknown>((outer, key) => asSchema(outer)[key], top)
    const parts = [target, allOf].flat().filter(isContainer).map(flattened)
    return [...parts, own].reduce((all, part) => ({
      ...all,
      ...part,
      ...(Boolean(all.properties) && {
        properties: { ...asSchema(all.properties), ...asSchema(part.properties) },
      }),
    }))
  }

  function formsOf(given: unknown, depth: number): Schema[] {
    const { anyOf, oneOf, ...schema } = flattened(depth > DEEPEST ? {} : asSchema(given))
    const forms = (anyOf ?? oneOf) as Schema[] | undefined
    // With properties of its own, the forms only say which of those go together.
    if (!forms || schema.properties) return typesOf(schema).map((type) => typed(schema, type, depth))
    return forms.flatMap((form) => (form.type === 'null' ? [] : formsOf({ ...schema, ...form }, depth + 1)))
  }

  function typed(schema: Schema, type: string, depth: number): Schema {
    const choices = choicesOf(schema)?.filter((value) => typeOf(value) === type.replace('integer', 'number'))
    const words = [
      schema.description,
      type !== 'string' && choices && `One of ${choices.map((value) => JSON.stringify(value)).join(', ')}`,
      ...Object.entries(IN_WORDS).map(
        ([keyword, lead]) => keyword in schema && `${lead} ${JSON.stringify(schema[keyword])}`,
      ),
    ]
    const kept = Object.entries(schema).filter(([keyword]) => KEYWORDS[type]?.includes(keyword))
    const result: Schema = {
      type,
      ...Object.fromEntries(kept),
      description: words.filter(Boolean).join('. ') || undefined,
    }
    if (type === 'string' && choices?.length) result.enum = choices
    if (type === 'array')
      result.items = convert(Array.isArray(schema.items) ? { anyOf: schema.items } : schema.items, depth + 1)
    if (type === 'object') {
      const properties = Object.entries(asSchema(schema.properties)).map(([name, inner]) => [
        name,
        convert(inner, depth + 1),
      ])
      result.properties = properties.length > 0 ? Object.fromEntries(properties) : undefined
      result.required = (schema.required as string[] | undefined)?.filter(
        (name) => name in asSchema(schema.properties),
      )
    }
    return result
  }

  function convert(schema: unknown, depth: number): Schema {
    const forms = formsOf(schema, depth)
    return forms.length > 1 ? { anyOf: forms } : (forms[0] ?? { type: 'string' })
  }

  return convert(top, 0)
}

/** A field may have several spellings, of which a model needs one: the list, or the words. */
function oneSpelling(field: object): Schema {
  const schema = portable(field)
  const forms = schema.anyOf as Schema[] | undefined
  return forms?.find(({ type }) => type === 'array') ?? forms?.find((form) => form.enum) ?? schema
}

/** For the fields of the API's own requests. */
export const portableFields = (fields: Record<string, object>) =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, oneSpelling(field)]))
