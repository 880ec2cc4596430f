import type { Schema } from '@exed/client/format'
import type { NewToken, TokenRequest } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Problem } from '../parts/basics.js'
import { Warnings } from '../parts/warnings.js'
import { Fields } from '../run/fields.js'
import { type Texts, valueOf } from '../run/request.js'
import { useSession } from '../session.js'

const SCHEMA: Schema = {
  properties: {
    token_name: { description: 'Letters, digits, ".", "_" and "-"' },
    role: { enum: ['viewer', 'operator', 'admin', 'approver'] },
    expires: { description: 'Its life with a unit, as in 90d or 12h. Never, if this is empty' },
    hosts: { description: 'A pattern for its only hosts' },
    allow: { type: 'array', description: 'Its only operations, as in runbook:release, ping' },
    projects: { type: 'array', description: 'Its only projects' },
    credentials: { type: 'array', description: 'The named credentials that it may use' },
    needs_approval: { type: 'boolean', description: 'Its changes wait for an admin other than you' },
  },
  required: ['token_name', 'role'],
}

export function TokenForm({ onMade }: { onMade: () => void }) {
  const { client } = useSession()
  const [texts, setTexts] = useState<Texts>({})
  const [made, setMade] = useState<NewToken>()
  const { busy, error, act } = useAction()

  async function create(): Promise<void> {
    const { token_name: name, ...rest } = valueOf(SCHEMA, texts) as Omit<TokenRequest, 'name'> & {
      token_name: string
    }
    const life = rest.expires?.trim() ?? ''
    // The API would take it for seconds.
    if (/^[\d.]+$/.test(life))
      throw new Error(`Expires needs a unit: ${life}d for days, or ${life}h for hours`)
    setMade(await client.newToken({ name, ...rest }))
    setTexts({})
    onMade()
  }
  const onSubmit = (event: Event) => {
    event.preventDefault()
    act(create)
  }

  return (
    <form class="card form" onSubmit={onSubmit}>
      <Fields
        schema={SCHEMA}
        texts={texts}
        suggestions={{}}
        onText={(path, text) => setTexts({ ...texts, [path]: text })}
      />
      <Problem error={error} />
      <div class="actions">
        <button type="submit" class="primary" disabled={busy}>
          Make the token
        </button>
      </div>
      {made && (
        <div role="status">
          <p>The token {made.name} is shown only now:</p>
          <pre class="once">{made.token}</pre>
          <Warnings texts={made.warnings} />
        </div>
      )}
    </form>
  )
}
