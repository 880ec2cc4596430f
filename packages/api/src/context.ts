import type { Caller, Role } from '@exed/access'
import type { Runtime } from '@exed/runtime'
import type { AuditEvent, Store } from '@exed/store'
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify'
import type { Dialect } from './dialect.js'
import type { Slots } from './http/slots.js'
import type { Issuers } from './identity/issuers.js'
import type { TokenBook } from './identity/token-book.js'
import type { Metrics } from './metrics.js'

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>

/** What routes work with. */
export interface Context extends Runtime {
  store: Store
  tokens: TokenBook
  issuers: Issuers
  metrics: Metrics
  syncSlots: Slots
  streamSlots: Slots
  /** Aborted when the server begins to shut down. */
  closing: AbortSignal
  /** Aborted when it will wait no longer for GET operations. */
  overdue: AbortSignal
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Open to anyone who can reach the port. Every other route is closed. */
    public?: boolean
    /** The least role that may call it; admin if absent. */
    role?: Role
    /** Only for an admin who has no limit of any kind. */
    unconfined?: boolean
    /** What the audit trail calls it. Its refusals are recorded too. */
    action?: string
    /** A token may also come as the password of Basic auth. */
    takesBasic?: boolean
    /** Called so often that only its failures are logged. */
    routine?: boolean
    /** A GET that can alter a host. */
    changes?: boolean
  }
  interface FastifyRequest {
    principal: Caller
    readonly dialect: Dialect
    audited?: Partial<AuditEvent>
    unaudited?: boolean
    /** It was answered 404 for something that exists. */
    outOfScope?: boolean
  }
}
