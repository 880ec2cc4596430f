import { useEffect, useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Problem } from '../parts/basics.js'
import { leaveFor } from '../provider.js'
import { aboutServer, API_URL, onTokenFromElsewhere } from '../token.js'
import { PasswordForm } from './password-form.js'

export function SignIn({
  why,
  onToken,
}: {
  why?: string
  onToken: (token: string, onDevice?: boolean) => Promise<void>
}) {
  const [token, setToken] = useState('')
  const [onDevice, setOnDevice] = useState(false)
  const [{ providers, directories = [] }, setServer] = useState<{
    providers: string[]
    directories?: string[]
  }>({ providers: [] })
  useEffect(() => void aboutServer().then(setServer, () => {}), [])
  const { busy, error, act } = useAction()
  // A tab in the background may be slow to answer.
  useEffect(() => onTokenFromElsewhere((shared) => act(() => onToken(shared))), [])
  const submit = (event: Event) => {
    event.preventDefault()
    act(() => onToken(token.trim(), onDevice))
  }
  return (
    <main class="sign-in">
      <div class="card form">
        <h1 class="brand">
          <img src={`${API_URL}/ui/icon.svg`} alt="" /> EXEd
        </h1>
        <label class="check">
          <input type="checkbox" onChange={({ currentTarget }) => setOnDevice(currentTarget.checked)} /> Stay
          signed in on this device
        </label>
        {providers.map((name) => (
          <div key={name} class="provider">
            <button
              type="button"
              class="primary"
              disabled={busy}
              onClick={() => act(() => leaveFor(name, { onDevice }))}
            >
              Continue with {name}
            </button>
            <button
              type="button"
              disabled={busy}
              onClick={() => act(() => leaveFor(name, { onDevice, otherAccount: true }))}
            >
              Use another {name} account
            </button>
          </div>
        ))}
        {directories.length > 0 && (
          <PasswordForm directories={directories} onToken={(session) => onToken(session, onDevice)} />
        )}
        <form class="form" onSubmit={submit}>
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
          <button
            type="submit"
            class={providers.length + directories.length > 0 ? '' : 'primary'}
            disabled={busy}
          >
            Sign in
          </button>
          <p class="muted">
            An admin makes one with <code>exed token create</code>. Unless you stay signed in, it is forgotten
            with your last tab of EXEd.
          </p>
        </form>
      </div>
    </main>
  )
}
