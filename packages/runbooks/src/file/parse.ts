import { readAnsibleYaml } from '@exed/client/yaml'
import { checkVariables, isContainer, messageOf } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { FieldError } from '@exed/validation'
import { AnyStep, checker } from './checker.js'
import { compileInputs } from '../inputs/inputs.js'
import { stepsOf } from './parse-steps.js'
import { withPastedNamed } from './pasted.js'
import { referencesOf } from '../references.js'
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
} from '../runbook.js'
import { checkSchedules } from './schedules.js'
import { fileSchema } from './schema.js'
import { withSecretsMarked } from '../inputs/secret-inputs.js'

/** A runbook, and the means to say on which line of its file something stands. */
export interface Parsed extends Runbook {
  lineOf(path: Path): number
}

/** Accepting a run goes through them several times, and not in a thread. */
const MOST_VALUES = 100_000

const checkFile = checker(fileSchema(AnyStep))

function isVariable(path: Path): boolean {
  if (path[0] === 'inputs') return path[2] === 'default'
  if (path[0] === 'extra_vars' || path.includes('vars')) return true
  if (path[0] === 'schedules') return path[2] === 'inputs'
  return path.some((key, at) => key === 'request' && VARIABLE_FIELDS.includes(`${path[at + 1]}`))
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

function checkExtraVars({ extra_vars = {}, inputs }: Runbook): void {
  try {
    if (referencesOf(extra_vars).length > 0)
      throw new Error('extra_vars takes no reference here; give the input a "variable"')
    checkVariables('extra_vars', extra_vars)
  } catch (error) {
    throw new FieldError(messageOf(error), ['extra_vars'])
  }
  const names = Object.keys(inputs).filter((name) => inputs[name]!.variable)
  const twin = names.find(
    (name, at) => names.findIndex((other) => inputs[other]!.variable === inputs[name]!.variable) < at,
  )
  if (twin) throw new FieldError(`another input is the variable ${inputs[twin]!.variable}`, ['inputs', twin])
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
    checkFile(file, [])
    const inputs = withSecretsMarked((file.inputs ?? {}) as Record<string, Input>)
    compileInputs(inputs)
    const steps = stepsOf(file)
    for (step of steps)
      if (step.operate) checkRequest(plugins, { inputs, steps, awx: file.awx as Runbook['awx'] }, step)
    step = undefined
    const { title, description = '', awx_id, awx, extra_vars, notify, schedules } = file as Partial<Runbook>
    const runbook = { title, description, awx_id, awx, extra_vars, notify, schedules, inputs, steps }
    checkExtraVars(runbook)
    checkSchedules(runbook)
    return { ...runbook, lineOf }
  } catch (error) {
    throw blame(error, step)
  }
}
