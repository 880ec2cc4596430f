import { randomUUID } from 'node:crypto'
import { type Logger, messageOf } from '@exed/core'
import { inLanes, repeat } from '@exed/core/service'
import { packBlock } from './blocks.js'
import { isOutage } from './connection.js'
import type { Store } from './store.js'

const AT_ONCE = 8
const BLOCKS_A_CALL = 32

type Due = [until: string, jobs: [jid: string, lastEvent: number][]]

/**
 * Packs the events of ended jobs, and beyond `maxBytes` of those drops the oldest. One process does
 * it at a time. Returns the function that stops it.
 */
export function startPacking(store: Store, maxBytes: number, log: Logger): () => void {
  const packer = randomUUID()
  const take = (doneUntil = '') =>
    store.connection.script<Due | null>('history', [packer, maxBytes, doneUntil])
  return repeat(1000, log, async () => {
    for (let due = await take(); due; due = await take(due[0])) {
      await inLanes(due[1], AT_ONCE, ([jid, lastEvent]) =>
        pack(store, packer, jid, lastEvent).catch((error: unknown) => {
          if (isOutage(error)) throw error
          log.debug({ jid }, `its events were not packed: ${messageOf(error)}`)
        }),
      )
    }
  })
}

async function pack(
  { connection, feed }: Store,
  packer: string,
  jid: string,
  lastEvent: number,
): Promise<void> {
  const lastIds: number[] = []
  const blocks: Buffer[] = []
  let bytes = 0
  // Readers go on with the stream until the last call puts the blocks in its place.
  const send = (index = '') =>
    connection.script('pack', [jid, packer, lastIds.length, index, bytes, ...blocks.splice(0)])
  for await (const events of feed.stored(jid, lastEvent)) {
    const block = await packBlock(events)
    blocks.push(block)
    bytes += block.length
    lastIds.push(events.at(-1)!.id)
    if (blocks.length === BLOCKS_A_CALL) await send()
  }
  await send(`0 ${lastIds.join(' ')}`)
}
