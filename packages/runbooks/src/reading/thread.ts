// The entry point of a reading thread.
import { parentPort, workerData } from 'node:worker_threads'
import { parseAnsibleYaml } from '@exed/client/yaml'
import { isContainer, messageOf } from '@exed/core'
import { parseExact, stringifyExact } from '@exed/core/json'
import { TooSlow, withinTime } from '@exed/core/timing'
import type { Runtime } from '@exed/runtime'
import { compileInputs } from '../inputs/inputs.js'
import { outlineOf } from '../file/outline.js'
import { parseRunbook } from '../file/parse.js'
import type { Answer, Question, Tasks } from './protocol.js'

const LONGEST_MS = 5000

const plugins = JSON.parse(workerData as string) as Runtime['plugins']

function listIn(text: string): string[] {
  const list = parseAnsibleYaml(text) ?? []
  if (
    !Array.isArray(list) ||
    list.some((item) => isContainer(item) || item === null || typeof item === 'boolean')
  )
    throw new Error('it is not a list of texts')
  return list.map(String)
}

function resultOf({ task, given }: Question): Tasks[keyof Tasks]['result'] {
  if (task === 'readInputs') return compileInputs(given.inputs)(given.values)
  if (task === 'readList') return listIn(given.text)
  const parsed = parseRunbook(plugins, given.text)
  return { ...outlineOf(plugins, parsed), json: stringifyExact(parsed) }
}

function answerTo(question: string): Answer {
  try {
    return { result: withinTime(LONGEST_MS, () => resultOf(parseExact(question) as Question)) }
  } catch (error) {
    return { refusal: error instanceof TooSlow ? `checking it ${error.message}` : messageOf(error) }
  }
}

parentPort!.on('message', (question: string) => parentPort!.postMessage(stringifyExact(answerTo(question))))
