import { ApiError, type Client } from '@exed/client'
import { UsageError } from './terminal.js'

const SHORT = /^[\da-f][\da-f-]{3,34}$/i

export const shortId = (jid: string) => jid.slice(0, 8)

/** A job's id from its first four characters or more, in whichever project. */
export async function wholeId(client: Client, given: string): Promise<string> {
  if (!SHORT.test(given)) return given
  const query = { prefix: given.toLowerCase(), limit: 5 }
  const { items } = await client.http.page<string>('/jobs', query)
  if (items.length > 1) throw new UsageError(`"${given}" is the start of several jobs: ${items.join(', ')}`)
  if (!items[0]) throw new ApiError(404, `there is no job "${given}"`, 'no_such_job')
  return items[0]
}
