// What a step's request may hold. An input or a stat is data: it never says what is to run.
import { isContainer, type OperationName, shellCommand, type TSchema } from '@exed/core'
import { closedSchema, findTask, isTaskOperation, OPTIONS_FIELD } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { compileCheck, FieldError, suggestion } from '@exed/validation'
import { ancestorsOf } from '../graph.js'
import { allowingReferences, fill, type Reference, referenceIn, referencesOf } from '../references.js'
import {
  type Fields,
  type Input,
  mapValues,
  type Path,
  type Runbook,
  type Step,
  VARIABLE_FIELDS,
} from '../runbook.js'
import { OF_THE_RUN, requestSchema } from './schema.js'

type Declared = Pick<Runbook, 'inputs' | 'steps' | 'awx'>

const MAPS = [...VARIABLE_FIELDS, ...Object.values(OPTIONS_FIELD)]
const WRITTEN_OUT = [...MAPS, 'request', 'module', 'tasktype', 'apptype', 'project']
export const CHOICES = ['playbook', 'role', 'runbook', 'executor', 'pool', 'credentials']
const COMMAND_MODULE = /(^|\.)(win_)?(shell|command|raw|script|expect)$|^cmd\./
const COMMAND_ARGUMENT = /^args\.(cmd|command|_raw_params|free_form|executable|source|code|argv|argv\.0)$/
const IN_A_TEXT = /\{\{\s*(?:inputs\.)?([\w-]+)\s*(?:\||\}\})|\$inputs?(?::\s*|\.)([\w-]+)/
const CURLY_QUOTED = /^[‘“„].*[’”“]$/s
const COMMAND_PATTERN = JSON.stringify(shellCommand().pattern)

const checks = new Map<unknown, ReturnType<typeof compileCheck>>()
function checkOf(key: unknown, schema: () => TSchema) {
  if (!checks.has(key)) checks.set(key, compileCheck(allowingReferences(schema())))
  return checks.get(key)!
}

/** Throws a FieldError whose path starts at the request. */
export function checkRequest(plugins: Runtime['plugins'], runbook: Declared, step: Step): void {
  const [operate, request] = [step.operate!, fill(step.request!, () => undefined)]
  const settled = OF_THE_RUN.find((field) => field in request)
  if (settled)
    throw new FieldError(`${settled} is the same for all steps, and is chosen for the run`, [settled])
  refuseNearMisses(request, runbook)
  const references = referencesOf(request)
  for (const [, path] of references) {
    const name = path.join('.') || 'request'
    if (WRITTEN_OUT.includes(name))
      throw new FieldError(`a reference cannot stand for the whole of ${name}`, path)
  }
  // First on its own, so that a misspelt field is named, and not just missed.
  checkOf(`${operate} fields`, () => ({ ...requestSchema(plugins, operate), required: [] }))(request)
  checkOf(operate, () => requestSchema(plugins, operate))(request)
  const options = checkOptions(plugins, operate, request)
  for (const [reference, path] of references) {
    const input = runbook.inputs[reference.input ?? '']
    const problem =
      sourceProblem(runbook, step, reference) ??
      placeProblem(request, options, input, path) ??
      otherwiseProblem(reference, input) ??
      (input?.optional && !hasOtherwise(reference)
        ? absenceProblem(request, requestSchema(plugins, operate), runbook, path)
        : undefined)
    if (problem) throw new FieldError(problem, path)
  }
}

/** Returns the schema of a plugin's options. */
function checkOptions(
  plugins: Runtime['plugins'],
  operate: OperationName,
  request: Fields,
): TSchema | undefined {
  if (!isTaskOperation(operate)) return undefined
  const { plugin } = findTask(plugins, operate, request).loaded
  const field = OPTIONS_FIELD[operate]
  try {
    checkOf(plugin, () => closedSchema(plugin.options))(
      fill((request[field] ?? {}) as Fields, () => undefined),
      field,
    )
  } catch (error) {
    throw error instanceof FieldError ? new FieldError(error.message, [field, ...error.path]) : error
  }
  return plugin.options
}

/** What was meant as a reference would otherwise reach the hosts as it stands. */
function refuseNearMisses(request: Fields, { inputs, awx }: Declared): void {
  mapValues(request, (value, path) => {
    const templated = typeof value === 'string' && IN_A_TEXT.exec(value)?.slice(1).find(Boolean)
    // AWX did not evaluate such a text either, and its playbooks may count on that.
    if (templated && !awx && Object.hasOwn(inputs, templated))
      throw new FieldError(`nothing is put into a text; write {$input: ${templated}} as a whole value`, path)
    const isVariable = MAPS.includes(`${path[0]}`)
    if (typeof value === 'string' && !isVariable && CURLY_QUOTED.test(value))
      throw new FieldError(
        `${path.join('.')} stands in curly quotes, which would be part of it; use straight ones`,
        path,
      )
    if (
      isContainer(value) &&
      !referenceIn(value) &&
      Object.keys(value).some((key) => /^\$(input|stat)s?\b/i.test(key))
    )
      throw new FieldError(
        'a reference is {$input: NAME} or {$stat: STEP.NAME}, with nothing beside it but an input\'s "else"',
        path,
      )
  })
}

function sourceProblem(
  { inputs, steps }: Declared,
  user: Step,
  { input, step }: Reference,
): string | undefined {
  if (input !== undefined)
    return Object.hasOwn(inputs, input)
      ? undefined
      : `there is no input "${input}"${suggestion(input, Object.keys(inputs))}`
  const earlier = ancestorsOf(steps, user).flatMap(({ name, operate }) => (operate ? name : []))
  return earlier.includes(step)
    ? undefined
    : `no earlier operation has the name "${step}"${suggestion(step, earlier)}`
}

/** `input` is absent for a stat. */
function placeProblem(request: Fields, options: TSchema | undefined, input: Input | undefined, path: Path) {
  const [field, name] = [`${path[0]}`, path.join('.')]
  const isListed = Boolean(input?.enum ?? (input?.items as Input | undefined)?.enum)
  if (input?.secret && !MAPS.includes(field) && field !== 'become_password')
    return `${name} is shown to all who see the job, and so cannot be a secret input`
  if (isListed) return undefined
  if (field === 'targets' && !input?.hosts)
    return 'a target can come only from an input that has "hosts" or "enum"'
  if (CHOICES.includes(field)) return `${name} can come only from an input that has "enum"`
  const isCommand =
    field === 'cmd' ||
    (COMMAND_MODULE.test(`${request.module as string}`) && COMMAND_ARGUMENT.test(name)) ||
    (Object.values(OPTIONS_FIELD).includes(field) && holdsCommand(options, path.slice(1)))
  return isCommand
    ? `${name} would run the value as a command; write the command out, and pass the value in its environment`
    : undefined
}

const hasOtherwise = (reference: Reference) =>
  reference.input !== undefined && reference.otherwise !== undefined

function otherwiseProblem(reference: Reference, input?: Input): string | undefined {
  if (reference.input === undefined || !hasOtherwise(reference)) return undefined
  if (!input?.optional) return `"else" is for an optional input, and ${reference.input} is never left out`
  return referencesOf({ value: reference.otherwise }).length > 0 ? '"else" takes no reference' : undefined
}

/** For an optional input. */
function absenceProblem(request: Fields, schema: TSchema, { inputs }: Declared, path: Path) {
  if (path.length === 1 && (schema.required as string[]).includes(`${path[0]}`))
    return `${path[0]} is required, and so cannot come from an optional input`
  // With nothing but exclusions left, the step would run on all other hosts.
  const isCertain = (target: unknown) =>
    typeof target === 'string'
      ? !/^\s*[!&]/.test(target)
      : !inputs[referenceIn(target)?.input ?? '']?.optional || hasOtherwise(referenceIn(target)!)
  return path[0] === 'targets' && !(request.targets as unknown[]).some(isCertain)
    ? 'without this optional input the step would have no target; give the input a default'
    : undefined
}

function holdsCommand(schema: TSchema | undefined, [key, ...rest]: Path): boolean {
  if (!schema) return false
  if (key === undefined) return JSON.stringify(schema).includes(COMMAND_PATTERN)
  const forms: TSchema[] = [schema, ...(schema.anyOf ?? [])]
  return forms.some((form) => holdsCommand(form.properties?.[key] ?? form.items, rest))
}
