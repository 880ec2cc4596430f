import { type Note, Status, type StepCounts } from '@exed/core'
import { cutText } from '@exed/core/service'
import type { Masker } from '@exed/secrets'

const LONGEST_TEXT = 4000
const COUNTED = ['ok', 'changed', 'unreachable', 'failed', 'skipped', 'rescued', 'ignored'] as const

/** A plugin's note with only the fields of its kind, masked and bounded. Undefined for an unknown kind. */
export function fitNote(note: Note, masker: Masker): Note | undefined {
  const text = (given: string, bytes = LONGEST_TEXT) => cutText(masker.text(`${given}`), bytes)
  const label = (item?: string) => (item === undefined ? undefined : text(item, 400))
  switch (note?.kind) {
    case 'item':
      return {
        kind: 'item',
        item: label(note.item) ?? '',
        status: Object.values(Status).find((known) => known === note.status) ?? Status.ok,
      }
    case 'retry':
      return { kind: 'retry', left: Number(note.left), item: label(note.item) }
    case 'waiting':
      return { kind: 'waiting' }
    case 'include':
      return { kind: 'include', file: text(note.file), item: label(note.item) }
    case 'warning':
      return { kind: 'warning', text: text(note.text) }
    case 'recap':
      return {
        kind: 'recap',
        counts: Object.fromEntries(
          COUNTED.map((name) => [name, Number(note.counts?.[name] ?? 0)]),
        ) as StepCounts,
      }
    default:
      return undefined
  }
}
