import { stripVTControlCharacters } from 'node:util'
import { type Answer, type Call, ok } from '../call.js'
import type { Numbered } from '../jobs/find.js'
import { timeOf } from '../jobs/status.js'
import { listOf, type Row } from '../lists/page.js'
import { Refusal } from '../refusals.js'
import { outputOf } from './reading.js'
import { COUNTS } from './transcript.js'

const FORMATS = ['txt', 'ansi', 'json', 'txt_download', 'ansi_download']

export const listEvents = (call: Call, { id: job, record }: Numbered): Promise<Answer> =>
  listOf(call, 'job_events', async () => {
    let line = 0
    return (await outputOf(call, record)).happenings.map((happening, index): Row => {
      const { at, event, host = '', play, task, failed = false, changed = false, lines } = happening
      const values = {
        id: index + 1,
        counter: index + 1,
        created: timeOf(at),
        event,
        failed,
        changed,
        host_name: host,
        play,
        task,
        start_line: line,
        end_line: (line += lines.length),
        // Most requests want a few of very many.
        get stdout() {
          return lines.join('\r\n')
        },
      }
      const view = () => ({
        ...values,
        type: 'job_event',
        job,
        event_data: { play, task, ...happening.data?.() },
      })
      return { values, view }
    })
  })

export const listHostSummaries = (call: Call, { id: job, record }: Numbered): Promise<Answer> =>
  listOf(call, 'job_host_summaries', async () => {
    const { recaps } = await outputOf(call, record)
    const hosts = [...new Set(recaps.flatMap((recap) => [...recap.keys()]))].toSorted()
    return hosts.map((host, index): Row => {
      const counts = Object.fromEntries(
        Object.entries(COUNTS).map(([name, own]) => [
          name,
          recaps.reduce((sum, recap) => sum + (recap.get(host)?.[own] ?? 0), 0),
        ]),
      )
      const values = {
        id: index + 1,
        host_name: host,
        ...counts,
        failed: counts.failures! + counts.dark! > 0,
      }
      const summary_fields = { host: { name: host } }
      return {
        values,
        view: () => ({ ...values, type: 'job_host_summary', job, processed: 1, summary_fields }),
      }
    })
  })

export async function showStdout(call: Call, { id, record }: Numbered): Promise<Answer> {
  const { query } = call
  const format = query.get('format') ?? (call.accept.includes('application/json') ? 'json' : 'txt')
  if (!FORMATS.includes(format))
    throw new Refusal('not_found', { detail: `Not found. The formats are ${FORMATS.join(', ')}.` })
  const lines = (await outputOf(call, record)).happenings.flatMap((happening) => happening.lines)
  const textOf = (some: string[]) => some.map((line) => `${line}\n`).join('')
  if (format === 'json') {
    const bound = (name: string, otherwise: number) => {
      const asked = Number.parseInt(query.get(name) ?? '')
      return Number.isNaN(asked)
        ? otherwise
        : Math.min(asked < 0 ? Math.max(0, lines.length + asked) : asked, lines.length)
    }
    const [start, end] = [bound('start_line', 0), bound('end_line', lines.length)]
    return ok({ range: { start, end, absolute_end: lines.length }, content: textOf(lines.slice(start, end)) })
  }
  const text = format.startsWith('txt') ? stripVTControlCharacters(textOf(lines)) : textOf(lines)
  const asFile = { 'content-disposition': `attachment; filename="job_${id}.txt"` }
  return { ...ok(text), headers: format.endsWith('_download') ? asFile : undefined }
}
