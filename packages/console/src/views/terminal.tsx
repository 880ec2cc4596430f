import { useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Heading, Problem } from '../parts/basics.js'
import type { Route } from '../route.js'
import { useSession } from '../session.js'

/** The page to which "exed login" sends its user. */
export function Terminal({ query: { challenge } }: Route) {
  const { client, principal } = useSession()
  const [code, setCode] = useState('')
  const { busy, error, act } = useAction()
  const fetchCode = async () =>
    setCode((await client.http.json<{ code: string }>('POST', '/login/code', { body: { challenge } })).code)
  return (
    <>
      <Heading title="Sign a terminal in" />
      <div class="card form">
        <p>
          The terminal that gets this code can act as <b>{principal.name}</b>. Paste it only where you have
          typed <code>exed login</code> yourself, and never send it to anyone.
        </p>
        <Problem error={error} />
        {code ? (
          <pre class="once" aria-label="Code" role="status">
            {code}
          </pre>
        ) : (
          <div class="actions">
            <button type="button" class="primary" disabled={busy} onClick={() => act(fetchCode)}>
              Show the code
            </button>
          </div>
        )}
      </div>
    </>
  )
}
