import { type Block, Log, type LogOptions, type Progress } from '@exed/log'
import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Board } from './board.js'

/** How long the page works at a stretch before it answers to its reader again. */
const STRETCH_MS = 40

/** The log of a board's events. `key` stands for the options. */
export function useLog(
  board: Board,
  options: LogOptions,
  key: unknown[],
): { blocks: Block[]; progress?: Progress; isLoading: boolean } {
  const made = useMemo(
    () => ({ log: new Log(board.job, options), settled: [] as Block[], taken: 0, hasEnded: false }),
    key,
  )
  const [, goOn] = useState(0)
  const { log, settled } = made
  const keep = (blocks: Block[]) => blocks.forEach((block) => settled.push(block))
  for (
    const until = performance.now() + STRETCH_MS;
    made.taken < board.events.length && performance.now() < until;
  )
    for (const event of board.events.slice(
      made.taken,
      (made.taken = Math.min(board.events.length, made.taken + 200)),
    ))
      keep(log.take(event))
  const isBehind = made.taken < board.events.length
  if (board.isComplete && !isBehind && !made.hasEnded) {
    keep([...log.flush(), ...log.ending(board.job)])
    made.hasEnded = true
  }
  useEffect(() => {
    const timer = isBehind ? setTimeout(() => goOn(made.taken)) : undefined
    return () => clearTimeout(timer)
  })
  const isLive = board.job.state === 1 && !isBehind
  return {
    blocks: isLive ? [...settled, ...log.peek()] : settled,
    progress:
      isLive && board.job.phase !== 'awaiting_approval' && !board.job.waiting ? log.progress() : undefined,
    isLoading: !isLive && !made.hasEnded,
  }
}
