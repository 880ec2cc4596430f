import { useEffect, useRef } from 'preact/hooks'
import { useAction } from '../load.js'
import { Problem } from '../parts/basics.js'
import { logInWithPassword } from '../provider.js'

const isPrivate = () =>
  location.protocol === 'https:' || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(location.hostname)

/** For signing in against a directory. */
export function PasswordForm({
  directories,
  onToken,
}: {
  directories: string[]
  onToken: (token: string) => Promise<void>
}) {
  const { busy, error, act } = useAction()
  const name = useRef<HTMLInputElement>(null)
  const password = useRef<HTMLInputElement>(null)
  const directory = useRef<HTMLSelectElement>(null)
  useEffect(() => name.current?.focus(), [])
  if (!isPrivate())
    return (
      <p class="notice">
        To sign in with a password, open this page over https. Here it would cross the network in clear.
      </p>
    )

  function submit(event: Event): void {
    event.preventDefault()
    const field = password.current!
    const provider = directory.current?.value ?? directories[0]!
    const typed = { provider, username: name.current!.value, password: field.value }
    act(() =>
      logInWithPassword(typed)
        .then(onToken)
        .catch((refusal: unknown) => {
          field.value = ''
          field.focus()
          throw refusal
        }),
    )
  }
  return (
    <form class="form" onSubmit={submit}>
      {directories.length > 1 && (
        <label class="field">
          <span>Directory</span>
          <select ref={directory}>
            {directories.map((one) => (
              <option key={one}>{one}</option>
            ))}
          </select>
        </label>
      )}
      <label class="field">
        <span>User name</span>
        <input
          ref={name}
          name="username"
          required
          autocomplete="username"
          autocapitalize="none"
          spellcheck={false}
        />
      </label>
      <label class="field">
        <span>Password</span>
        <input ref={password} name="password" type="password" required autocomplete="current-password" />
      </label>
      <Problem error={error} />
      <button type="submit" class="primary" disabled={busy}>
        Sign in with {directories.length > 1 ? 'the directory' : directories[0]}
      </button>
    </form>
  )
}
