import { createHash, randomBytes } from 'node:crypto'
import { ApiError } from '@exed/client'
import type { Login } from '@exed/core'
import { ask } from './ask.js'
import { localTime } from './cells.js'
import { checkedUrl, clientAt, whereAndWho } from './connect.js'
import { keepLogin, readLogins } from './logins.js'
import { inert, UsageError, warn } from './terminal.js'

export interface LoginOptions {
  user?: string
  provider?: string
}

/** The code goes from the browser to the terminal, so that following a stranger's link signs nobody in. */
async function inBrowser(url: string): Promise<Login> {
  const verifier = randomBytes(32).toString('base64url')
  const challenge = createHash('sha256').update(verifier).digest('hex')
  console.error(`Open this in a browser, on any machine:\n\n  ${url}/ui/#/terminal?challenge=${challenge}\n`)
  const code = (await ask('Paste the code that it shows: ', { hidden: true }))?.trim()
  if (!code) throw new UsageError('no code was given')
  return clientAt(url).http.json<Login>('POST', '/login/terminal', { body: { code, verifier } })
}

async function withPassword(url: string, directories: string[], options: LoginOptions): Promise<Login> {
  if (directories.length === 0) throw new UsageError(`--user is for a directory, and ${url} has none`)
  const provider = options.provider ?? (directories.length === 1 ? directories[0]! : '')
  if (!directories.includes(provider))
    throw new UsageError(`name a directory with --provider: ${directories.join(', ')}`)
  if (url.startsWith('http:') && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname))
    throw new UsageError(`the password would cross the network in clear; use https in place of ${url}`)
  if (options.user === undefined && !process.stdin.isTTY)
    throw new UsageError('with no terminal, give the name with --user, and the password on standard input')
  const username = options.user ?? (await ask(`User name at ${provider}: `))
  if (!username?.trim()) throw new UsageError('no name was given')
  const password = await ask('Password: ', { hidden: true })
  if (!password) throw new UsageError('no password was given')
  return clientAt(url).http.json<Login>('POST', '/login/password', { body: { provider, username, password } })
}

export async function login(given: string | undefined, options: LoginOptions): Promise<void> {
  const url = given ? checkedUrl(given, 'the address') : whereAndWho().url
  const { providers = [], directories = [] } = await clientAt(url).http.json<
    Partial<Record<'providers' | 'directories', string[]>>
  >('GET', '/ui/server.json')
  const all = [...providers, ...directories]
  if (all.length === 0)
    throw new UsageError(`${url} has no sign-in; ask an admin for a token, and put it in EXED_TOKEN`)
  const provider = options.provider?.toLowerCase()
  if (provider !== undefined && !all.includes(provider))
    throw new UsageError(`${url} has no provider ${provider}; it has ${all.join(', ')}`)
  const isInBrowser = options.user === undefined && providers.includes(provider ?? all[0]!)
  const { token, name, expires_at } = await (isInBrowser
    ? inBrowser(url)
    : withPassword(url, directories, { ...options, provider }))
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
