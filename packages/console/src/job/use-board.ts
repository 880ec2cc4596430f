import { ApiError } from '@exed/client'
import { useEffect, useState } from 'preact/hooks'
import { useSession } from '../session.js'
import { Board } from './board.js'

/** However fast events come, the page is drawn no more often than this. */
const DRAW_MS = 120
const WAITING_POLL_MS = 1000

/** Follows a job for as long as its page is open. */
export function useBoard(given: string): { board?: Board; error?: Error } {
  const { client, signOut } = useSession()
  const [state, setState] = useState<{ board?: Board; error?: Error }>({})

  useEffect(() => {
    const left = new AbortController()
    let drawing: ReturnType<typeof setTimeout> | undefined
    let polling: ReturnType<typeof setInterval> | undefined

    async function follow(): Promise<void> {
      const board = new Board(await client.job(await client.wholeId(given)))
      const { jid } = board.job
      if (left.signal.aborted) return
      let error: Error | undefined
      const draw = () => {
        drawing ??= setTimeout(() => {
          drawing = undefined
          setState({ board, error })
        }, DRAW_MS)
      }
      setState({ board })
      // No event says that a job has been approved or has started, or that a runbook is at another step.
      polling = setInterval(() => {
        const { state: own, steps, waiting, phase } = board.job
        if (own === 1 && (steps ?? waiting ?? phase === 'queued'))
          client.job(jid).then(
            (job) => board.job.state === 1 && (board.job = job),
            () => {},
          )
        if (board.job.state === 1) draw()
      }, WAITING_POLL_MS)
      const onInterruption = (cause?: Error) => {
        error = cause && new Error(`${cause.message}. Trying again…`)
        draw()
      }
      let restedAt = performance.now()
      for await (const event of client.events(jid, {
        signal: left.signal,
        patience: Infinity,
        notes: true,
        onInterruption,
      })) {
        board.take(event)
        draw()
        if (event.id % 1000 > 0 || performance.now() - restedAt < DRAW_MS) continue
        // Events that have arrived already would otherwise keep the page from drawing.
        await new Promise((resolve) => setTimeout(resolve))
        restedAt = performance.now()
      }
    }

    follow().catch((error: Error) => {
      if (error instanceof ApiError && error.status === 401) signOut(error.message)
      else if (!left.signal.aborted) setState((last) => ({ ...last, error }))
    })
    return () => {
      left.abort()
      clearTimeout(drawing)
      clearInterval(polling)
    }
  }, [given])

  return state
}
