import { checkVariables, ExedError, messageOf, type TSchema } from '@exed/core'
import { TooSlow, withinTime } from '@exed/core/timing'
import { compileCheck, FieldError, sharedCompiler, suggestion } from '@exed/validation'
import { Ajv } from 'ajv'
import formats from 'ajv-formats'
import { type Fields, type Input, mapValues, type Path, valueAt, withPlainNumbers } from '../runbook.js'

const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object', 'null']

const CHECK_MS = 500

/** Apart from the compilers, since to compile the schema of schemas takes longer than all else in a runbook. */
const withJudge = sharedCompiler(() => new Ajv())

/** A pattern, a format or a keyword such as uniqueItems can take for ever on the right value. */
function inTime(check: ReturnType<typeof compileCheck>, { pattern }: Input) {
  return (value: unknown, name: string) => {
    try {
      withinTime(CHECK_MS, () => check(value, name))
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error
      const rule = typeof pattern === 'string' ? `the pattern ${pattern}` : 'its schema'
      throw new ExedError('bad_parameter', `${name} is refused: checking it against ${rule} ${error.message}`)
    }
  }
}

function conflictIn({ hosts, secret, patterns, optional, choices, ...schema }: Input): string | undefined {
  if (schema.variables && (schema.type !== 'object' || schema.variable !== undefined))
    return 'has "variables", which needs "type: object", and cannot go with "variable"'
  if (secret && schema.prefill !== undefined)
    return 'is secret, and so cannot have a "prefill", which all would see'
  if (hosts && secret) return 'is a choice of hosts, and so cannot be secret'
  if (patterns && !hosts) return 'has "patterns", which needs "hosts"'
  if (optional && schema.default !== undefined)
    return 'has a default, and so is never left out; drop "optional"'
  if (!choices) return undefined
  if (Object.keys(choices).length !== 1) return 'takes its choices from one of tags, file and program'
  if (secret) return 'shows its choices to all, and so cannot be secret'
  if (hosts ?? schema.enum) return 'has "choices", which cannot go with "hosts" or "enum"'
  const { type = 'string' } = (schema.type === 'array' ? (schema.items ?? {}) : schema) as Input
  return type === 'string' ? undefined : 'has "choices", and so is a string or an array of strings'
}

/** Checks the declarations. The function that it returns gives values with their defaults, or throws a 400. */
export function compileInputs(inputs: Record<string, Input>): (given: Fields) => Fields {
  // Strict, since a misspelt "pattern" would let anything in. Its own, since a compiler keeps all that it has seen.
  const ajv = new Ajv({
    strictTypes: false,
    strictTuples: false,
    validateSchema: false,
    verbose: true,
    useDefaults: true,
    keywords: [
      'secret',
      'hosts',
      'patterns',
      'optional',
      'multiline',
      'choices',
      'variable',
      'variables',
      'prefill',
    ],
  })
  formats.default(ajv)

  const declared = Object.entries(inputs).map(([name, input]) => {
    const refuse = (why: string, ...path: string[]) => new FieldError(why, ['inputs', name, ...path])
    if (!/^[A-Za-z][\w-]{0,63}$/.test(name))
      throw refuse(`an input's name is letters, digits, "_" and "-", got "${name}"`)
    const conflict = conflictIn(input)
    if (conflict) throw refuse(`the input ${name} ${conflict}`)
    if (typeof input.required === 'boolean')
      throw refuse(
        `leave out "required": ${name} is, unless it has a default or "optional: true"`,
        'required',
      )
    if (typeof input.type === 'string' && !TYPES.includes(input.type))
      throw refuse(`the type of ${name} must be one of ${TYPES.join(', ')}`, 'type')
    const { default: fallback, ...schema } = input
    let check: ReturnType<typeof inTime>
    try {
      void withJudge((judge) => judge.validateSchema(schema, true))
      check = inTime(compileCheck(schema as TSchema, ajv), input)
    } catch (error) {
      const keyword = /unknown keyword: "(.*)"/.exec(messageOf(error))?.[1]
      const why = keyword
        ? `"${keyword}" is no keyword${suggestion(keyword, Object.keys(ajv.RULES.keywords))}`
        : messageOf(error)
      throw refuse(`the input ${name} is not a valid JSON Schema: ${why}`, keyword ?? '')
    }
    try {
      if (fallback !== undefined) check(withPlainNumbers(fallback), `the default of ${name}`)
    } catch (error) {
      throw refuse(messageOf(error), 'default')
    }
    try {
      if (input.prefill !== undefined) check(withPlainNumbers(input.prefill), `the prefill of ${name}`)
      if (input.variable !== undefined) checkVariables('variable', { [input.variable]: null })
    } catch (error) {
      throw refuse(messageOf(error))
    }
    return { name, fallback, check }
  })

  return (given) => {
    const unknown = Object.keys(given).find((name) => !Object.hasOwn(inputs, name))
    if (unknown !== undefined) {
      const hint =
        suggestion(unknown, Object.keys(inputs)) || `; it has ${Object.keys(inputs).join(', ') || 'none'}`
      throw new ExedError('bad_parameter', `the runbook has no input "${unknown.slice(0, 100)}"${hint}`)
    }
    const values = declared.flatMap(({ name, fallback, check }) => {
      const written = (Object.hasOwn(given, name) ? given[name] : undefined) ?? fallback
      const value = withPlainNumbers(written)
      if (value === undefined && inputs[name]!.optional) return []
      if (value === undefined) throw new ExedError('bad_parameter', `inputs.${name} is required`)
      check(value, `inputs.${name}`)
      mapValues(value, (inner) => {
        if (typeof inner === 'number' && Math.abs(inner) > Number.MAX_SAFE_INTEGER)
          throw new ExedError(
            'bad_parameter',
            `inputs.${name} has a number that is too large to keep its digits`,
          )
      })
      const spelt = (_: unknown, path: Path) => [valueAt(written, path)].find((own) => own instanceof Number)
      return [[name, inputs[name]!.type === 'integer' ? value : mapValues(value, spelt)]]
    })
    return Object.fromEntries(values) as typeof given
  }
}
