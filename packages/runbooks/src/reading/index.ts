import type { Runtime } from '@exed/runtime'
import type { Fields, Runbook } from '../runbook.js'
import { Readers } from './readers.js'

const known = new WeakMap<Runtime['plugins'], Readers>()

export function readersOf({ plugins }: Runtime): Readers {
  if (!known.has(plugins)) known.set(plugins, new Readers(plugins))
  return known.get(plugins)!
}

/** Returns the values with their defaults, or throws a 400. */
export async function readInputs(
  runtime: Runtime,
  project: string,
  inputs: Runbook['inputs'],
  values: Fields,
): Promise<Fields> {
  if (Object.keys(inputs).length + Object.keys(values).length === 0) return {}
  return readersOf(runtime).ask(project, 'readInputs', { inputs, values })
}
