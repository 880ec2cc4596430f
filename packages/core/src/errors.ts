/** Every error code of the API, with its HTTP status. */
export const ERROR_STATUS = {
  bad_parameter: 400,
  bad_json: 400,
  bad_request: 400,
  job_running: 400,
  unsupported: 400,
  unauthorized: 401,
  forbidden: 403,
  no_such_freeze: 404,
  no_such_host: 404,
  no_such_job: 404,
  no_such_project: 404,
  no_such_ref: 404,
  no_such_runbook: 404,
  no_such_schedule: 404,
  no_such_session: 404,
  no_such_token: 404,
  not_found: 404,
  freeze_conflict: 409,
  frozen: 409,
  host_conflict: 409,
  idempotency_conflict: 409,
  schedule_conflict: 409,
  stale_plan: 409,
  token_conflict: 409,
  wrong_phase: 409,
  too_large: 413,
  unsupported_media_type: 415,
  too_busy: 429,
  too_many_failures: 429,
  internal: 500,
  redis_unavailable: 503,
  history_unavailable: 503,
  inventory_unavailable: 503,
  issuer_unavailable: 503,
  project_unavailable: 503,
} as const

export type ErrorCode = keyof typeof ERROR_STATUS

/** A refusal whose message is fit to show to the caller. */
export class ExedError extends Error {
  override readonly name = 'ExedError'

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message)
  }

  /** A plugin may bring its own copy of this package, which `instanceof` would not recognise. */
  static is(error: unknown): error is ExedError {
    return error instanceof Error && error.name === 'ExedError'
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
