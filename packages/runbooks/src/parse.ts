import { readAnsibleYaml } from '@exed/client/yaml'
import { isContainer, messageOf, STEP_SECTIONS, type TSchema, Type } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { FieldError, lazyCheck } from '@exed/validation'
import { compileInputs } from './inputs.js'
import { withPastedNamed } from './pasted.js'
import { checkRequest } from './rules.js'
import {
  type Fields,
  type Input,
  mapValues,
  type Path,
  type Runbook,
  type Step,
  VARIABLE_FIELDS,
  withPlainNumbers,
} from './runbook.js'
import { ApprovalStep, fileSchema, OperationStep, parallelStep } from './schema.js'
import { withSecretsMarked } from './secret-inputs.js'

/** A runbook, and the means to say on which line of its file something stands. */
export interface Parsed extends Runbook {
  lineOf(path: Path): number
}

/** Accepting a run goes through them several times, and not in a thread. */
const MOST_VALUES = 100_000

const AnyStep = Type.Object({}, { 'x-expected': 'a step, with a name and either operate or approve' })

function checker(schema: TSchema) {
  const check = lazyCheck(schema)
  return (value: unknown, path: Path) => {
    try {
      check(value)
    } catch (error) {
      const text = messageOf(error)
        .replace('unknown parameter', 'unknown key')
        .replace(/^the body/, 'it')
      throw new FieldError(text, [...path, ...(error as FieldError).path])
    }
  }
}

const CHECK = {
  file: checker(fileSchema(AnyStep)),
  parallel: checker(parallelStep(AnyStep)),
  approval: checker(ApprovalStep),
  operation: checker(OperationStep),
}

function isVariable(path: Path): boolean {
  if (path[0] === 'inputs') return path[2] === 'default'
  return path.some((key, at) => key === 'request' && VARIABLE_FIELDS.includes(`${path[at + 1]}`))
}

function stepsOf(file: Fields): Step[] {
  let stage = 0
  return STEP_SECTIONS.flatMap((section) =>
    ((file[section] ?? []) as Fields[]).flatMap((item, index) => {
      const place = { section, stage: stage++ }
      const path = [section, index]
      if (!('parallel' in item)) return stepOf(item, { ...place, path })
      CHECK.parallel(item, path)
      return (item.parallel as Fields[]).map((inner, at) => {
        const own = [...path, 'parallel', at]
        if ('approve' in inner || 'parallel' in inner)
          throw new FieldError('only operations can run in parallel', own)
        return stepOf(inner, { ...place, path: own })
      })
    }),
  )
}

function stepOf(item: Fields, place: Pick<Step, 'section' | 'stage' | 'path'>): Step {
  const isApproval = 'approve' in item
  CHECK[isApproval ? 'approval' : 'operation'](item, place.path)
  if (isApproval && place.section === 'always')
    throw new FieldError('"always" also runs after a cancel, and so cannot wait for an approval', place.path)
  return { ...(item as Pick<Step, 'name'>), ...place }
}

/** Without the homes of anchors, and without headings that have nothing under them. */
function usedPart(data: unknown): Fields {
  const used =
    isContainer(data) && !Array.isArray(data)
      ? Object.fromEntries(
          Object.entries(data).filter(([key, value]) => value !== null && !key.startsWith('x-')),
        )
      : data
  let values = 0
  mapValues(used, (_, path) => {
    if (++values > MOST_VALUES) throw new FieldError(`it has more than ${MOST_VALUES} values`, path)
  })
  return used as Fields
}

/** Throws an error that names the line. */
export function parseRunbook(plugins: Runtime['plugins'], written: string): Parsed {
  const text = written.replace(/\r\n?/g, '\n')
  try {
    return parseText(plugins, text)
  } catch (error) {
    throw new Error(withPastedNamed(messageOf(error), text), { cause: error })
  }
}

function parseText(plugins: Runtime['plugins'], text: string): Parsed {
  const { data, lineOf } = readAnsibleYaml(text)
  function blame(error: unknown, step?: Step): Error {
    const path = [
      ...(step ? [...step.path, 'request'] : []),
      ...(error instanceof FieldError ? error.path : []),
    ]
    return new Error(`line ${lineOf(path)}: ${step ? `the step ${step.name}: ` : ''}${messageOf(error)}`)
  }

  let step: Step | undefined
  try {
    const file = withPlainNumbers(usedPart(data), isVariable)
    CHECK.file(file, [])
    const inputs = withSecretsMarked((file.inputs ?? {}) as Record<string, Input>)
    compileInputs(inputs)
    const steps = stepsOf(file)
    if (!steps.some(({ operate }) => operate))
      throw new FieldError('none of its steps is an operation', ['steps'])
    const twin = steps.find(({ name }, index) => steps.findIndex((other) => other.name === name) < index)
    if (twin) throw new FieldError(`another step has the name ${twin.name}`, [...twin.path, 'name'])
    for (step of steps) if (step.operate) checkRequest(plugins, { inputs, steps }, step)
    return { description: (file.description as string | undefined) ?? '', inputs, steps, lineOf }
  } catch (error) {
    throw blame(error, step)
  }
}
