import { randomUUID } from 'node:crypto'
import { messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import pMap from 'p-map'
import type { Parts } from '../parts.js'
import { packBlock } from './blocks.js'
import { Feed } from './feed.js'

const AT_ONCE = 8
const BLOCKS_A_CALL = 32

type Due = [until: string, jobs: [jid: string, lastEvent: number][]]

/**
 * Packs the events of ended jobs, and beyond `maxBytes` of those drops the oldest. One process does
 * it at a time. Returns the function that stops it.
 */
export function startPacking(parts: Parts, maxBytes: number): () => void {
  const { connection, log } = parts
  const packer = randomUUID()
  const take = (doneUntil = '') =>
    connection.script<Due | null>('events/to_pack', [packer, maxBytes, doneUntil])
  return repeat(1000, log, async () => {
    for (let due = await take(); due; due = await take(due[0])) {
      await pMap(
        due[1],
        ([jid, lastEvent]) =>
          pack(parts, packer, jid, lastEvent).catch(async (error: unknown) => {
            if ((await connection.script('events/pack_later', [jid])) !== null)
              log.warn({ jid }, `its events were not packed, which will be tried again: ${messageOf(error)}`)
          }),
        { concurrency: AT_ONCE },
      )
    }
  })
}

async function pack(parts: Parts, packer: string, jid: string, lastEvent: number): Promise<void> {
  const lastIds: number[] = []
  const blocks: Buffer[] = []
  let bytes = 0
  // Readers go on with the stream until the last call puts the blocks in its place.
  const send = (index = '') =>
    parts.connection.script('events/pack', [jid, packer, lastIds.length, index, bytes, ...blocks.splice(0)])
  for await (const events of new Feed(parts).stored(jid, lastEvent)) {
    const block = await packBlock(events)
    blocks.push(block)
    bytes += block.length
    lastIds.push(events.at(-1)!.id)
    if (blocks.length === BLOCKS_A_CALL) await send()
  }
  await send(`0 ${lastIds.join(' ')}`)
}
