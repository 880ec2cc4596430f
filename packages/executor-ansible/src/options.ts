import { RUN_OPTIONS, type Run } from '@exed/core'

/** The options of a deploy or a playbook that reach ansible-playbook as the flag of the same name. */
const AS_FLAGS = {
  start_at_task: RUN_OPTIONS.start_at_task,
  force_handlers: RUN_OPTIONS.force_handlers,
}

export const OPTIONS = { deploy: AS_FLAGS, playbook: AS_FLAGS }

export function flagsOf({ options = {} }: Run) {
  const pairs = Object.entries(options).map(([name, value]) => [name.replaceAll('_', '-'), value])
  return Object.fromEntries(pairs) as Record<string, string | number | boolean>
}
