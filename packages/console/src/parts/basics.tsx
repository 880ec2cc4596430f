import { ApiError } from '@exed/client'
import type { ComponentChildren as Children } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { Loaded } from '../load.js'
import { link } from '../route.js'

/** Each state has a sign and a word as well as a colour. */
const LOOKS: Record<string, [sign: string, tone: string]> = {
  ok: ['✓', 'good'],
  done: ['✓', 'good'],
  alive: ['✓', 'good'],
  changed: ['Δ', 'changed'],
  skipped: ['–', 'quiet'],
  ignored: ['×', 'quiet'],
  rescued: ['↩', 'quiet'],
  cancelled: ['■', 'quiet'],
  stopped: ['■', 'lost'],
  'not run': ['–', 'quiet'],
  'not judged': ['?', 'lost'],
  'ran already': ['!', 'changed'],
  failed: ['✕', 'bad'],
  refused: ['✕', 'bad'],
  broken: ['✕', 'bad'],
  drifted: ['Δ', 'changed'],
  pending: ['○', 'quiet'],
  timed_out: ['!', 'bad'],
  unreachable: ['?', 'lost'],
  lost: ['?', 'lost'],
  silent: ['?', 'lost'],
  running: ['●', 'live'],
  paused: ['‖', 'quiet'],
  queued: ['○', 'quiet'],
  waiting: ['○', 'quiet'],
  awaiting_approval: ['◐', 'changed'],
}

export const lookOf = (state: string) => LOOKS[state] ?? ['·', 'quiet']

export function Badge({ state, count }: { state: string; count?: number }) {
  const [sign, tone] = lookOf(state)
  return (
    <span class={`badge ${tone}`}>
      <span aria-hidden="true">{sign}</span> {count} {state.replace('_', ' ')}
    </span>
  )
}

export function Heading({ title, children }: { title: string; children?: Children }) {
  useEffect(() => void (document.title = `${title.slice(0, 60)} · EXEd`), [title])
  return (
    <header class="heading">
      <h1>{title}</h1>
      {children}
    </header>
  )
}

export function Problem({ error }: { error?: Error }) {
  if (!error) return null
  return (
    <p class="notice bad" role="alert">
      {error.message}{' '}
      {error instanceof ApiError && error.jid && <a href={link(`jobs/${error.jid}`)}>Open that job</a>}
    </p>
  )
}

export function Empty({ title, children }: { title: string; children?: Children }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  )
}

/** Keeps showing the last answer beside an error, since it may only be a hiccup. */
export function Await<T>({
  loaded: { data, error },
  children,
}: {
  loaded: Loaded<T>
  children: (data: T) => Children
}) {
  return (
    <>
      <Problem error={error} />
      {data === undefined ? !error && <p class="muted">Loading…</p> : children(data)}
    </>
  )
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const
const relative = new Intl.RelativeTimeFormat('en', { style: 'short' })

export function When({ seconds, isDated }: { seconds: number; isDated?: boolean }) {
  const ahead = seconds - Date.now() / 1000
  const [unit, size] = UNITS.find(([, length]) => Math.abs(ahead) >= length) ?? UNITS[3]
  const date = new Date(seconds * 1000)
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString(undefined, { timeZoneName: 'short' })}>
      {isDated
        ? date.toLocaleString('sv')
        : Math.abs(ahead) < 3
          ? 'just now'
          : relative.format(Math.trunc(ahead / size), unit)}
    </time>
  )
}

export function Table({ head, rows }: { head: string[]; rows: { key: string; cells: Children[] }[] }) {
  return (
    <table class="list card">
      <thead>
        <tr>
          {head.map((title) => (
            <th key={title} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ key, cells }) => (
          <tr key={key}>
            {cells.map((cell, index) => (
              <td key={index} data-label={head[index]}>
                <span>{cell}</span>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}

interface ConfirmProps {
  title: string
  verb: string
  children: Children
  onAnswer: (yes: boolean) => void
}

export function Confirm({ title, verb, children, onAnswer }: ConfirmProps) {
  const dialog = useRef<HTMLDialogElement>(null)
  useEffect(() => dialog.current?.showModal(), [])
  return (
    <dialog ref={dialog} aria-label={title} onClose={() => onAnswer(dialog.current?.returnValue === 'yes')}>
      <h2>{title}</h2>
      {children}
      <div class="actions">
        <button type="button" onClick={() => dialog.current?.close('no')}>
          Back
        </button>
        <button type="button" class="primary" onClick={() => dialog.current?.close('yes')}>
          {verb}
        </button>
      </div>
    </dialog>
  )
}
