import { useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Problem } from '../parts/basics.js'

export function SignIn({ why, onToken }: { why?: string; onToken: (token: string) => Promise<void> }) {
  const [token, setToken] = useState('')
  const { busy, error, act } = useAction()
  const submit = (event: Event) => {
    event.preventDefault()
    act(() => onToken(token.trim()))
  }
  return (
    <main class="sign-in">
      <form class="card form" onSubmit={submit}>
        <h1 class="brand">
          <img src="icon.svg" alt="" /> EXEd
        </h1>
        <label class="field">
          <span>Token</span>
          <input
            type="password"
            required
            autofocus
            autocomplete="off"
            placeholder="exed_…"
            onInput={(event) => setToken(event.currentTarget.value)}
          />
        </label>
        <Problem error={error ?? (why ? new Error(why) : undefined)} />
        <button type="submit" class="primary" disabled={busy}>
          Sign in
        </button>
        <p class="muted">
          An admin makes one with <code>exed token create</code>. It is kept until you close this tab.
        </p>
      </form>
    </main>
  )
}
