import type { FastifyReply } from 'fastify'

/** Points at the same request, from `cursor` on. `incomplete` says why this page is short. */
export function linkNextPage(reply: FastifyReply, cursor: string | undefined, incomplete?: string): void {
  if (cursor === undefined) return
  if (incomplete) reply.header('exed-incomplete', incomplete.replace(/[^ -~]/g, '?'))
  const [path, search] = reply.request.url.split('?')
  const query = new URLSearchParams(search)
  query.set('cursor', cursor)
  reply.header('link', `<${path}?${query.toString()}>; rel="next"`)
}
