import type { AuditRecord, Job, OperationName, Phase } from '@exed/core'

interface Search {
  /** A part of a name, in any letter case. */
  actor_contains?: string
  host_contains?: string
  /** Unix seconds, or a time such as 2027-01-31T12:00:00Z. */
  since?: string
  until?: string
}

export interface JobQuery extends Search {
  state?: Job['state']
  phase?: Phase
  operate?: OperationName
  project?: string
  host?: string
  /** Words of what it ran, such as its playbook or command. */
  subject?: string
  /** A part of a line of its output, in any letter case. Each job found has `matches`. */
  text?: string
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

export interface AuditQuery
  extends
    Search,
    Partial<Pick<AuditRecord, 'actor' | 'action' | 'operate' | 'outcome' | 'jid' | 'project' | 'schedule'>> {
  host?: string
  limit?: number
  cursor?: string
}
