// Where the token is kept: in the tab, which hands it to new tabs, and on the device only if its owner asks.

export const API_URL = new URL('..', import.meta.url).href.replace(/\/$/, '')

const KEY = 'exed.token'
/** One address may have several servers, under different paths. */
const SHARED_KEY = `${KEY} ${API_URL}`
const ANSWER_MS = 300

type Message = { kind: 'wanted' } | { kind: 'token'; token: string } | { kind: 'signed out' }

const tabs = new BroadcastChannel(SHARED_KEY)
const tell = (message: Message) => tabs.postMessage(message)

function listen(listener: (message: Message) => void): () => void {
  const hear = ({ data }: MessageEvent<Message>) => listener(data)
  tabs.addEventListener('message', hear)
  return () => tabs.removeEventListener('message', hear)
}

export const storedToken = () => sessionStorage.getItem(KEY) ?? localStorage.getItem(SHARED_KEY) ?? undefined

listen(({ kind }) => {
  const token = storedToken()
  if (kind === 'wanted' && token) tell({ kind: 'token', token })
})

export function keepToken(token: string, onDevice = false): void {
  sessionStorage.setItem(KEY, token)
  if (onDevice) localStorage.setItem(SHARED_KEY, token)
}

export function forgetToken(inAllTabs = false): void {
  if (inAllTabs || localStorage.getItem(SHARED_KEY) === storedToken()) localStorage.removeItem(SHARED_KEY)
  sessionStorage.removeItem(KEY)
  if (inAllTabs) tell({ kind: 'signed out' })
}

export const onSignOutElsewhere = (action: () => void) =>
  listen(({ kind }) => kind === 'signed out' && action())
export const onTokenFromElsewhere = (action: (token: string) => void) =>
  listen((message) => message.kind === 'token' && action(message.token))

export async function findToken(): Promise<string | undefined> {
  return (
    storedToken() ??
    new Promise((resolve) => {
      const stop = onTokenFromElsewhere(resolve)
      tell({ kind: 'wanted' })
      setTimeout(() => {
        stop()
        resolve(undefined)
      }, ANSWER_MS)
    })
  )
}

export async function aboutServer(): Promise<{
  tokens: boolean
  providers: string[]
  directories?: string[]
}> {
  return (await fetch(`${API_URL}/ui/server.json`)).json() as never
}
