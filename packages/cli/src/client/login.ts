import { createHash, randomBytes } from 'node:crypto'
import { ApiError } from '@exed/client'
import type { Login } from '@exed/core'
import { ask } from './ask.js'
import { localTime } from './cells.js'
import { checkedUrl, clientAt, whereAndWho } from './connect.js'
import { keepLogin, readLogins } from './logins.js'
import { inert, UsageError, warn } from './terminal.js'

/** The code goes from the browser to the terminal, so that following a stranger's link signs nobody in. */
export async function login(given?: string): Promise<void> {
  const url = given ? checkedUrl(given, 'the address') : whereAndWho().url
  const { http } = clientAt(url)
  const { providers = [] } = await http.json<{ providers?: string[] }>('GET', '/ui/server.json')
  if (providers.length === 0)
    throw new UsageError(`${url} has no sign-in; ask an admin for a token, and put it in EXED_TOKEN`)
  const verifier = randomBytes(32).toString('base64url')
  const challenge = createHash('sha256').update(verifier).digest('hex')
  console.error(`Open this in a browser, on any machine:\n\n  ${url}/ui/#/terminal?challenge=${challenge}\n`)
  const code = (await ask('Paste the code that it shows: ', { hidden: true }))?.trim()
  if (!code) throw new UsageError('no code was given')
  const { token, name, expires_at } = await http.json<Login>('POST', '/login/terminal', {
    body: { code, verifier },
  })
  keepLogin(url, token)
  console.log(inert(`signed in as ${name}, until ${localTime(expires_at)}`))
  if (process.env.EXED_TOKEN?.trim()) warn('EXED_TOKEN is set, and is used in place of this session')
}

export async function logout(given?: string): Promise<void> {
  const logins = readLogins()
  const url = checkedUrl(
    given ?? (process.env.EXED_URL?.trim() || Object.keys(logins).at(-1)) ?? whereAndWho().url,
    'the address',
  )
  if (!logins[url]) throw new UsageError(`you are not signed in at ${url}`)
  await clientAt(url, logins[url])
    .logOut()
    .catch((error: unknown) => {
      // It has ended already.
      if (!(error instanceof ApiError && [401, 403].includes(error.status))) throw error
    })
  keepLogin(url)
  console.log(`signed out of ${url}`)
}
