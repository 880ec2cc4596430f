// An error reply is not an outage: Redis is there, and says what it has against a command.
import { ExedError } from '@exed/core'

export const ACL_RULES = '~exed:* &exed:* +@all -@dangerous'

const KINDS = {
  OOM: 'raise maxmemory, delete jobs, or lower [runner] retention or max_history',
  READONLY: 'point redis_url at the primary',
  MISCONF: 'let Redis save to its disk again',
  NOREPLICAS: 'bring its replicas back',
  NOPERM: `give EXEd's user the rules "${ACL_RULES}"`,
  ERR: "look in Redis's log",
}

export type RefusalKind = keyof typeof KINDS

/** To callers it is a 503, like an outage. */
export class Refusal extends ExedError {
  readonly remedy: string

  constructor(
    label: string,
    readonly kind: RefusalKind,
    readonly reply: string,
  ) {
    super('redis_unavailable', `Redis at ${label} refuses: ${reply}`)
    this.remedy = KINDS[kind]
  }
}

/** Undefined for a failure of the connection, and for a Redis that is only not ready yet. */
export function refusalIn(error: unknown, label: string): Refusal | undefined {
  if (!(error instanceof Error) || error.name !== 'ReplyError') return undefined
  // From within a script, the reply comes wrapped in where the script was.
  const reply = error.message.replace(
    /^ERR Error running script.*@user_script: ?\d+: -?| script: \w+, on @.*/g,
    '',
  )
  if (/^(LOADING|BUSY|MASTERDOWN|UNBLOCKED)\b/.test(reply)) return undefined
  const code = /^\w+/.exec(reply)?.[0] ?? ''
  const kind = /user executing the script|ACL failure/.test(reply) ? 'NOPERM' : code in KINDS ? code : 'ERR'
  return new Refusal(label, kind as RefusalKind, reply)
}
