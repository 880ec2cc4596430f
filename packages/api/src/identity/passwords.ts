// Signing in with a password, which unlike a token can be guessed.
import { randomUUID } from 'node:crypto'
import { type Claims, type Directory, identityOf, nameOf } from '@exed/access'
import { isOnLoopback } from '@exed/config'
import { ExedError } from '@exed/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { MOST_FAILURES } from '../access/failures.js'
import type { Context } from '../context.js'
import { addressOf } from '../http/address.js'
import { digestOf } from './sessions.js'

const WINDOW_MS = 60_000
const MOST_FOR_A_NAME = 10
const LONGEST = 1024

interface Typed {
  username: string
  password: string
}

function check(what: string, text: string): void {
  // A directory takes a bind with no password for an anonymous one, and says yes. Some end a password at a NUL.
  if (text === '') throw new ExedError('bad_parameter', `the ${what} is empty`)
  if (text.includes('\0')) throw new ExedError('bad_parameter', `the ${what} has a NUL character`)
  if (text.length > LONGEST) throw new ExedError('bad_parameter', `the ${what} is over ${LONGEST} characters`)
}

function refuseClearText({ config }: Context, request: FastifyRequest): void {
  const address = addressOf(config, request)
  if (/^https:/i.test(address) || (URL.canParse(address) && isOnLoopback(address))) return
  throw new ExedError(
    'forbidden',
    'passwords are taken over https only; set [api] tls_cert and tls_key, or public_url if a proxy has the certificate',
  )
}

/** It is limited as a known name is, or a 429 would tell them apart. Few bits of it are kept: it may be a password in the wrong field. */
const unknownName = ({ name }: Directory, typed: string) =>
  `unknown:${digestOf(`${name} ${typed.normalize('NFKC').toLowerCase()}`).slice(0, 4)}`

/** A try counts from its start until it proves right, so that many at once get no further than many in turn. */
export async function claimsByPassword(
  context: Context,
  directory: Directory,
  { username: typedName, password }: Typed,
  reply: FastifyReply,
): Promise<Claims> {
  const { request } = reply
  const { sessions } = context.store
  const username = typedName.trim()
  refuseClearText(context, request)
  check('name', username)
  check('password', password)

  const id = randomUUID()
  const counted: string[] = []
  async function count(subject: string, most: number, who: string): Promise<void> {
    const waitMs = await sessions.countGuess(subject, id, most, WINDOW_MS)
    if (waitMs === 0) return void counted.push(subject)
    reply.header('retry-after', Math.ceil(waitMs / 1000))
    throw new ExedError('too_many_failures', `${who} is over the limit of ${most} failed sign-ins a minute`)
  }

  let isGuess = false
  try {
    await count(`address:${request.ip}`, MOST_FAILURES, 'this address')
    const { authenticate } = await import('../ldap/index.js')
    const claims = await authenticate(
      directory,
      { username, password },
      {
        async trying(person, matches) {
          if (matches > 1)
            request.log.warn(
              `[ldap.${directory.name}]: several entries have one name, so none can sign in by it`,
            )
          if (person) {
            const [name, identity] = [nameOf(directory, person), identityOf(directory, person)]
            request.principal = { ...request.principal, name, identity }
          }
          const subject = person ? `person:${digestOf(person.sub)}` : unknownName(directory, username)
          await count(subject, MOST_FOR_A_NAME, 'this name')
          isGuess = true
          // The limits bound these, so none is left out of the trail.
          request.unaudited = false
        },
        accepted: () => void (isGuess = false),
      },
    )
    if (claims) return claims
    throw new ExedError('unauthorized', 'the name or the password is wrong, or the account is locked')
  } finally {
    if (!isGuess) await sessions.forgetGuess(counted, id)
  }
}
