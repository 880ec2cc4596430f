// What passes between the process and its reading threads. It travels as JSON, in which numbers keep their spelling.
import type { OperationName, RunbookView } from '@exed/core'
import type { Fields, Runbook } from '../runbook.js'

/** What a step needs of its project, which may change while the runbook does not. */
export interface Need {
  operate: OperationName
  /** Only the fields that say what is to run, and where. */
  params: Fields
  step: string
  line: number
}

export interface Outline {
  view: Omit<RunbookView, 'name'>
  needs: Need[]
  webhooks: string[]
}

export interface Tasks {
  /** The runbook stays JSON until it is run. */
  parse: { given: { text: string }; result: Outline & { json: string } }
  readInputs: { given: { inputs: Runbook['inputs']; values: Fields }; result: Fields }
  readList: { given: { text: string }; result: string[] }
}

export type Question = { [Task in keyof Tasks]: { task: Task; given: Tasks[Task]['given'] } }[keyof Tasks]
export type Answer = { result: unknown; refusal?: undefined } | { refusal: string }
