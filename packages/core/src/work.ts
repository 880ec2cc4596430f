// What the packages of the service hand each other. It is no part of the SDK.
import type { ExecutorEvent } from './entries.js'
import type { Reach } from './executor.js'
import type { RunOptions } from './operation.js'
import type { OperationName } from './operations.js'
import type { Status } from './status.js'

/** A request that was accepted: the same for GET and for a job. */
export interface Work {
  operate: OperationName
  /** Absent for the default project. */
  project?: string
  /** The ref that the caller chose, if any. */
  ref?: string
  /** The commit of the project's repository that it runs. */
  commit?: string
  hosts: string[]
  params: Record<string, unknown>
  options: RunOptions
  reach?: Reach
  /** Where `params` has values that a runbook declares as secret. */
  secretAt?: string[][]
  /** Why an admin has it run despite any freeze. */
  overrideFreeze?: string
}

/** Its job is a run, which has no work of its own on hosts: each of its steps is a job. */
export const isRunbook = ({ operate }: Pick<Work, 'operate'>) => operate === 'runbook'

/** A stat as a runbook's later steps get it, if that is not what the job shows. Without `host` it is the whole run's. */
export type HandedStat = { name: string; host?: string } & (
  { json: string } | { sealed: string } | { withheld: string }
)

/** A plugin's events, and a host's status before its verdict is in. */
export type DispatchEvent =
  | Exclude<ExecutorEvent, { type: 'stats' }>
  | StatsEvent
  | { type: 'status_so_far'; host: string; status: Status }

export type StatsEvent = Extract<ExecutorEvent, { type: 'stats' }> & { handed?: HandedStat[] }

/** What a run has learnt of one host. A part is added to what is known already. */
export interface HostFacts {
  facts: Record<string, unknown>
  isPart: boolean
}

/** The state of a workdir's files that no commit pins. */
export interface UnpinnedFiles {
  digest: string
  /** Tells apart the copies of the workdir, on this machine and others. */
  copy: string
}

/** Parameters that no body can have, but that a runbook gives to its run and to its steps. */
export const RUNBOOK_PARAMS: Partial<Record<OperationName, string[]>> = {
  runbook: ['requests', 'handed_vars'],
  playbook: ['runbook_vars'],
}
