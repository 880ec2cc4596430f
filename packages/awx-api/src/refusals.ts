import { capitalised, ERROR_STATUS, type ErrorCode, ExedError, redactUrls } from '@exed/core'
import type { Answer, Fields } from './call.js'

const NOT_PERMITTED = 'You do not have permission to perform this action.'

/** A refusal that has its shape for AWX's clients. Its message is for the audit trail. */
export class Refusal extends ExedError {
  constructor(
    code: ErrorCode,
    readonly body: Fields,
  ) {
    super(
      code,
      Object.entries(body)
        .map(([field, why]) => `${field}: ${[why].flat().join(' ')}`)
        .join('; '),
    )
  }
}

export const badRequest = (body: Fields) => new Refusal('bad_parameter', body)

export const notFound = (model: string, hint = '') =>
  new Refusal('not_found', { detail: `No ${model} matches the given query.${hint}` })

export const notAllowed = (method: string, hint = ''): Answer => ({
  status: 405,
  body: { detail: `Method "${method}" not allowed.${hint}` },
})

export function answerTo(error: ExedError): Answer {
  const status = ERROR_STATUS[error.code]
  if (error instanceof Refusal) return { status, body: error.body }
  const cause = `${capitalised(redactUrls(error.message))}.`
  return { status, body: { detail: error.code === 'forbidden' ? `${NOT_PERMITTED} ${cause}` : cause } }
}
