import type { FastifyReply } from 'fastify'

/** For an answer whose body has no place for them: a JSON list, in ASCII and of a size that proxies take. */
export function sendWarnings(reply: FastifyReply, texts: string[]): void {
  if (texts.length === 0) return
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  const list = (count: number) => JSON.stringify(texts.slice(0, count)).replace(/[^ -~]/g, escape)
  let count = Math.min(texts.length, 10)
  while (list(count).length > 2048) count--
  reply.header('exed-warnings', list(count))
}
