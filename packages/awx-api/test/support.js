import { waitFor } from '@exed/testkit'

export const v2 = (path) => `/api/v2/${path}/`

/** Calls of AWX's API that have to succeed. */
export function awxOf(server) {
  async function expecting(status, asking) {
    const reply = await asking
    if (reply.status !== status) throw new Error(`${reply.status}: ${JSON.stringify(reply.body)}`)
    return reply.body
  }
  const read = (url, query) => expecting(200, server.get(url, query))
  const ended = (job) =>
    waitFor(`job ${job.id} to end`, async () => {
      const now = await read(job.url)
      return now.finished && now
    })
  const launch = (template, body = {}) => expecting(201, server.post(v2(`${template}/launch`), body))
  return {
    read,
    list: async (path, query) => (await read(v2(path), query)).results,
    launch,
    ended,
    run: async (template, body) => ended(await launch(template, body)),
    stdout: (job) => read(job.related.stdout, { format: 'txt' }),
  }
}
