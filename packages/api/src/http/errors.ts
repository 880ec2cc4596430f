import type { Socket } from 'node:net'
import { ERROR_STATUS, ExedError, redactUrls, Type } from '@exed/core'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { auditRefusal } from '../access/audit-trail.js'
import type { App, Context } from '../context.js'

export const ErrorSchema = Type.Object(
  {
    message: Type.String(),
    code: Type.String({ enum: Object.keys(ERROR_STATUS) }),
    jid: Type.Optional(
      Type.String({
        description:
          'For a conflict, the job that is in the way. For a 503, the job that may have been stored',
      }),
    ),
  },
  { title: 'Error', additionalProperties: true },
)

/** The longest request line and headers. A GET carries its command and targets there. */
export const MAX_HEADER_BYTES = 2 ** 17

export function sendError(reply: FastifyReply, { code, message, details }: ExedError): FastifyReply {
  const status = ERROR_STATUS[code]
  if ((status === 429 || status === 503) && !reply.hasHeader('retry-after')) reply.header('retry-after', 1)
  return reply
    .code(status)
    .type('application/json')
    .send({ message: redactUrls(message), code, ...details })
}

export function refusalFor({ config }: Context, error: FastifyError, request: FastifyRequest): ExedError {
  if (ExedError.is(error)) return error
  if (error.statusCode === 413) {
    return new ExedError(
      'too_large',
      `the body is over ${config.limits.max_body} bytes, which is the limit max_body`,
    )
  }
  if (error.statusCode === 415) return new ExedError('unsupported_media_type', error.message)
  if (error.statusCode && error.statusCode < 500) return new ExedError('bad_request', error.message)
  request.log.error({ err: error }, 'request failed')
  return new ExedError('internal', `internal error; the log has the details under request ${request.id}`)
}

export const noSuchRoute = ({ method, url }: FastifyRequest) =>
  new ExedError('not_found', `there is no ${method} ${url.split('?')[0]}; /docs lists the routes`)

export function answerErrorsInJson(app: App, context: Context): void {
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const refusal = refusalFor(context, error, request)
    auditRefusal(context, request, refusal)
    return sendError(reply, refusal)
  })
  app.setNotFoundHandler((request) => {
    throw noSuchRoute(request)
  })
}

/** For what Node's HTTP parser refuses before there is a request. */
export function answerBrokenHttp(error: NodeJS.ErrnoException, socket: Socket): void {
  if (error.code === 'ECONNRESET' || !socket.writable) return void socket.destroy()
  const tooLong = error.code === 'HPE_HEADER_OVERFLOW'
  const body = JSON.stringify(
    tooLong
      ? {
          message: `the URL and headers are over the limit of ${MAX_HEADER_BYTES} bytes; use POST`,
          code: 'too_large',
        }
      : { message: `the request is not valid HTTP: ${error.message}`, code: 'bad_request' },
  )
  const head = [
    `HTTP/1.1 ${tooLong ? '413 Content Too Large' : '400 Bad Request'}`,
    'Content-Type: application/json',
    `Content-Length: ${Buffer.byteLength(body)}`,
    'Connection: close',
  ]
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroySoon())
}
