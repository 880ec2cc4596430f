import { ExedError, messageOf, type TSchema } from '@exed/core'
import { compileCheck, FieldError, suggestion } from '@exed/runtime'
import { Ajv } from 'ajv'
import formats from 'ajv-formats'
import { type Input, mapValues, type Path, type Runbook, valueAt, withPlainNumbers } from './runbook.js'

const TYPES = ['string', 'integer', 'number', 'boolean', 'array', 'object', 'null']

/** Checks the declarations, and returns the function that checks values against them. */
export function compileInputs(inputs: Record<string, Input>): Runbook['readInputs'] {
  // Strict, since a misspelt "pattern" would let anything in. Its own, since a compiler keeps all that it has seen.
  const ajv = new Ajv({
    strictTypes: false,
    strictTuples: false,
    verbose: true,
    useDefaults: true,
    keywords: ['secret', 'hosts'],
  })
  formats.default(ajv)

  const declared = Object.entries(inputs).map(([name, input]) => {
    const refuse = (why: string, ...path: string[]) => new FieldError(why, ['inputs', name, ...path])
    if (!/^[A-Za-z][\w-]{0,63}$/.test(name))
      throw refuse(`an input's name is letters, digits, "_" and "-", got "${name}"`)
    if (input.hosts && input.secret)
      throw refuse(`the input ${name} is a choice of hosts, and so cannot be secret`)
    if (typeof input.required === 'boolean')
      throw refuse(`leave out "required": ${name} is, unless it has a default`, 'required')
    if (typeof input.type === 'string' && !TYPES.includes(input.type))
      throw refuse(`the type of ${name} must be one of ${TYPES.join(', ')}`, 'type')
    const { default: fallback, ...schema } = input
    let check: ReturnType<typeof compileCheck>
    try {
      check = compileCheck(schema as TSchema, ajv)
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
    return { name, fallback, check }
  })

  return (given) => {
    const unknown = Object.keys(given).find((name) => !Object.hasOwn(inputs, name))
    if (unknown !== undefined) {
      const hint =
        suggestion(unknown, Object.keys(inputs)) || `; it has ${Object.keys(inputs).join(', ') || 'none'}`
      throw new ExedError('bad_parameter', `the runbook has no input "${unknown.slice(0, 100)}"${hint}`)
    }
    const values = declared.map(({ name, fallback, check }) => {
      const written = (Object.hasOwn(given, name) ? given[name] : undefined) ?? fallback
      const value = withPlainNumbers(written)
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
      return [name, inputs[name]!.type === 'integer' ? value : mapValues(value, spelt)]
    })
    return Object.fromEntries(values) as typeof given
  }
}
