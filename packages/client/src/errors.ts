import type { ErrorCode } from '@exed/core'

/** The server answered, with an error. */
export class ApiError extends Error {
  override readonly name = 'ApiError'

  constructor(
    readonly status: number,
    message: string,
    readonly code?: ErrorCode,
    /** For a conflict, the job that is in the way. */
    readonly jid?: string,
  ) {
    super(message)
  }
}

/** No answer came, or it broke off. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError'
}

/** Whether trying again later may help. */
export function isPassing(error: unknown): boolean {
  return (
    error instanceof ConnectionError ||
    (error instanceof ApiError && (error.status > 501 || error.code === 'too_busy'))
  )
}

export const unknownOutcome = (cause: ApiError) =>
  new ConnectionError(
    `the answer was lost, and asking again gave ${cause.status}. There may be a job, so look before you run it again`,
    { cause },
  )
