import type { SessionView, TokenView } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction, useLoad } from '../load.js'
import { Await, Confirm, Heading, Problem, Table, When } from '../parts/basics.js'
import { useSession } from '../session.js'
import { TokenForm } from './token-form.js'

const timeOr = (seconds: number | null, otherwise: string) =>
  seconds ? <When seconds={seconds} /> : otherwise

function limitsOf({ hosts, allow, projects, credentials, needs_approval }: TokenView): string {
  const limits = [
    hosts && `on ${hosts}`,
    allow && `only ${allow.join(', ')}`,
    projects && `in ${projects.join(', ')}`,
    credentials && `with ${credentials.join(', ')}`,
    needs_approval && 'needs approval',
  ]
  return limits.filter(Boolean).join('; ') || 'none'
}

export function Access() {
  const { client } = useSession()
  const [changes, setChanges] = useState(0)
  const [asked, setAsked] = useState<{ title: string; verb: string; action: () => Promise<void> }>()
  const { error, act } = useAction()
  const loaded = useLoad(() => Promise.all([client.tokens(), client.sessions()]), [changes], {
    everyMs: 5000,
  })
  const changed = () => setChanges((count) => count + 1)

  const button = (verb: string, what: string, action: () => Promise<void>) => (
    <button
      type="button"
      aria-label={`${verb} ${what}`}
      onClick={() => setAsked({ title: `${verb} ${what}?`, verb: `${verb} it`, action })}
    >
      {verb}
    </button>
  )
  const tokenRow = (token: TokenView) => ({
    key: `${token.source} ${token.name}`,
    cells: [
      <b key="name">{token.name}</b>,
      token.role,
      limitsOf(token),
      token.created_by ?? 'on the server',
      timeOr(token.last_used_at, 'never'),
      timeOr(token.expires_at, 'never'),
      button('Revoke', token.name, () => client.revokeToken(token.name)),
    ],
  })
  const sessionRow = ({ id, name, provider, kind, ip, created_at, expires_at }: SessionView) => ({
    key: id,
    cells: [
      <b key="name">{name}</b>,
      provider,
      `${kind} at ${ip}`,
      timeOr(created_at, ''),
      timeOr(expires_at, ''),
      button('End', `the ${kind} session of ${name}`, () => client.endSession(id)),
    ],
  })
  const answer = (yes: boolean) => {
    if (yes) act(() => asked!.action().then(changed))
    setAsked(undefined)
  }

  return (
    <div class="access">
      <Heading title="Access" />
      <Problem error={error} />
      <Await loaded={loaded}>
        {([tokens, sessions]) => (
          <>
            {sessions.length > 0 && <h2>Signed in</h2>}
            {sessions.length > 0 && (
              <Table
                head={['Who', 'Provider', 'Where', 'Since', 'Ends', 'Action']}
                rows={sessions.map(sessionRow)}
              />
            )}
            <h2>Tokens</h2>
            <Table
              head={['Name', 'Role', 'Limits', 'Made by', 'Last used', 'Expires', 'Action']}
              rows={tokens.map(tokenRow)}
            />
          </>
        )}
      </Await>
      <h2>A new token</h2>
      <TokenForm onMade={changed} />
      {asked && (
        <Confirm title={asked.title} verb={asked.verb} onAnswer={answer}>
          <p>It stops working within a second. The jobs that it started go on.</p>
        </Confirm>
      )}
    </div>
  )
}
