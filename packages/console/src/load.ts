import { ApiError } from '@exed/client'
import { useEffect, useState } from 'preact/hooks'
import { useSession } from './session.js'

export interface Loaded<T> {
  data?: T
  error?: Error
}

interface Pace {
  /** Loads again this long after each answer, while the tab is in view. */
  everyMs?: number
  /** Waits this long first, for a key that changes as someone types. */
  afterMs?: number
}

/** Loads anew whenever `key` changes. What was loaded for another key is never shown. */
export function useLoad<T>(
  load: () => Promise<T>,
  key: unknown[],
  { everyMs, afterMs = 0 }: Pace = {},
): Loaded<T> {
  const { signOut } = useSession()
  const id = JSON.stringify(key)
  const [state, setState] = useState<Loaded<T> & { id?: string }>({})

  useEffect(() => {
    let current = true
    let timer = setTimeout(() => void turn(true), afterMs)
    async function turn(first = false): Promise<void> {
      try {
        if (first || !document.hidden) {
          const data = await load()
          if (current) setState({ id, data })
        }
      } catch (error) {
        if (error instanceof ApiError && error.status === 401) return signOut(error.message)
        if (current)
          setState((last) => ({ id, data: last.id === id ? last.data : undefined, error: error as Error }))
      }
      if (current && everyMs) timer = setTimeout(() => void turn(), everyMs)
    }
    return () => {
      current = false
      clearTimeout(timer)
    }
  }, [id])

  return state.id === id ? state : {}
}

/** For a button: runs an action, and keeps whether it is busy and what went wrong. */
export function useAction() {
  const [state, setState] = useState<{ busy?: boolean; error?: Error }>({})
  function act(action: () => Promise<unknown>): void {
    setState({ busy: true })
    action().then(
      () => setState({}),
      (error: Error) => setState({ error }),
    )
  }
  const dismiss = () => setState((last) => (last.error ? {} : last))
  return { ...state, act, dismiss }
}
