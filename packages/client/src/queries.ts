import type { AuditRecord, Job, OperationName, Phase } from '@exed/core'

export interface JobQuery {
  state?: Job['state']
  phase?: Phase
  operate?: OperationName
  project?: string
  host?: string
  /** The start of the jid. */
  prefix?: string
  limit?: number
  cursor?: string
}

export interface LogQuery {
  follow?: boolean
  host?: string
  only?: 'changed' | 'failed'
  color?: boolean
  verbose?: boolean
}

export interface AuditQuery extends Partial<
  Pick<AuditRecord, 'actor' | 'action' | 'operate' | 'outcome' | 'jid' | 'project'>
> {
  host?: string
  since?: string
  until?: string
  limit?: number
  cursor?: string
}
