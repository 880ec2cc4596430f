import type {
  CallOptions,
  ExecutorOperation,
  HostResult,
  Logger,
  ProjectInfo,
  RunEvent,
  TaskOrder,
} from '@exed/core'

/** What a task's thread is started with. */
export interface ThreadData extends TaskOrder {
  file: string
  name: string
  sdkUrl?: string
  settings: Record<string, unknown>
  hosts: readonly string[]
  check: boolean
  project: ProjectInfo
}

export interface Call {
  operation: ExecutorOperation
  hosts: readonly string[]
  args: unknown
  options: CallOptions
}

export type FromThread =
  | { type: 'call'; id: number; call: Call }
  | { type: 'event'; event: RunEvent }
  | { type: 'log'; level: keyof Logger; fields: object; message?: string }
  | { type: 'end'; error?: string }

export type ToThread =
  | { type: 'answer'; id: number; results?: Map<string, HostResult>; error?: string }
  | { type: 'abort'; reason: string }
