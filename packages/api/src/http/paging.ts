import type { FastifyReply } from 'fastify'

/** Points at the same request, from `cursor` on. */
export function linkNextPage(reply: FastifyReply, cursor: string | undefined): void {
  if (cursor === undefined) return
  const [path, search] = reply.request.url.split('?')
  const query = new URLSearchParams(search)
  query.set('cursor', cursor)
  reply.header('link', `<${path}?${query.toString()}>; rel="next"`)
}
