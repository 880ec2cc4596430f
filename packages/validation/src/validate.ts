import { ExedError, type TSchema } from '@exed/core'
import { Ajv, type ErrorObject, type AnySchemaObject } from 'ajv'
import { suggestion } from './nearest.js'
import { sharedCompiler } from './shared.js'

// No coercion and no stripping: a value of the wrong type or name is the caller's mistake to hear about.
const withAjv = sharedCompiler(
  () =>
    new Ajv({
      strict: false,
      verbose: true,
      useDefaults: true,
      validateFormats: false,
      addUsedSchema: false,
    }),
)

/** A 400 that knows where in the checked value its cause lies. */
export class FieldError extends ExedError {
  constructor(
    message: string,
    readonly path: (string | number)[],
  ) {
    super('bad_parameter', message)
  }
}

type Check = (value: unknown, prefix?: string) => void

/** Makes a check that fills in defaults, or throws a 400 naming the field. `prefix` leads that name. */
export function compileCheck(schema: TSchema, compiler?: Ajv): Check {
  const validate = compiler?.compile(schema) ?? withAjv((ajv) => ajv.compile(schema))
  return (value, prefix = '') => {
    if (validate(value)) return
    // Of the errors for a union, the last is about the union as a whole.
    const error = validate.errors!.at(-1)!
    const path = [...error.instancePath.split('/').slice(1), error.params.additionalProperty ?? []].flat()
    throw new FieldError(explain(error, prefix), path)
  }
}

/** The same, compiled at its first use to shorten the start. Not for users' schemas, whose faults must show at once. */
export function lazyCheck(schema: TSchema): Check {
  let check: Check | undefined
  return (value, prefix) => (check ??= compileCheck(schema))(value, prefix)
}

function explain(
  { keyword, instancePath, params, parentSchema = {}, message }: ErrorObject,
  prefix: string,
): string {
  const field = (...more: unknown[]) =>
    [prefix, ...instancePath.split('/'), ...more].filter(Boolean).join('.')
  switch (keyword) {
    case 'required':
      return `${field(params.missingProperty)} is required`
    case 'dependencies':
      return `${field(params.property)} requires ${field(params.missingProperty)}`
    case 'additionalProperties': {
      const name = String(params.additionalProperty)
      if (name === 'check' && parentSchema.properties?.targets)
        return `${field(name)} is refused: this operation cannot do a dry run`
      return `unknown parameter "${field(name.slice(0, 100))}"${suggestion(name, Object.keys(parentSchema.properties ?? {}))}`
    }
    case 'type':
    case 'enum':
    case 'const':
    case 'pattern':
    case 'anyOf':
    case 'oneOf':
      return `${field() || 'the body'} must be ${describe(parentSchema)}`
    default:
      return `${field() || 'the body'} ${message?.replace('NOT', 'not')}`
  }
}

const TYPE_WORDS: Record<string, string> = {
  string: 'a string',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  object: 'an object',
  array: 'a list',
  null: 'null',
}

function describe(schema: AnySchemaObject): string {
  if (schema['x-expected']) return schema['x-expected']
  if (schema.else && schema.if) return describe(schema.else)
  if (schema.enum) return `one of ${schema.enum.join(', ')}`
  if (schema.const !== undefined) return JSON.stringify(schema.const)
  const forms = schema.anyOf ?? schema.oneOf
  if (forms) return forms.map(describe).join(' or ')
  if (schema.required && !schema.type) return `an object with ${schema.required.join(' and ')}`
  if (schema.pattern) return `a string that matches ${schema.pattern}`
  if (schema.type === 'array' && schema.items) return `a list in which each item is ${describe(schema.items)}`
  return TYPE_WORDS[schema.type] ?? 'of another form'
}
