import { fromText, timesOf } from '@exed/client/format'
import type { ScheduleView } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction } from '../load.js'
import { Confirm, Heading, Problem } from '../parts/basics.js'
import { link, type Query, type Route, setQuery } from '../route.js'
import { queryFor } from '../run/address.js'
import { Chooser, type FormProps, Preview, RequestFields, useRequest } from '../run/form.js'
import type { Choice } from '../run/operations.js'
import { readExactly } from '../run/request.js'
import { useSession } from '../session.js'

const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone
const NOT_OFFERED = ['check', 'run_at', 'override_freeze']

function Form(props: FormProps) {
  const { choice, query } = props
  const { client } = useSession()
  const request = useRequest(props)
  const { busy, error, act } = useAction()
  const [isAsking, setAsking] = useState(false)
  const { name = '', cron = '', tz = OWN_ZONE, editing } = query
  // It outlasts a change of the operation, or a check would turn into a real run unnoticed.
  const isWatching = fromText(request.texts.check ?? '', { type: 'boolean' }) === true
  const hasDiffs = choice.schema.properties?.diff !== undefined
  const mistake =
    isWatching && !choice.dryRun
      ? new Error(
          'This operation has no dry run, so it cannot watch for drift. Choose another, or run it for real.',
        )
      : request.mistake

  async function save(): Promise<void> {
    const watching = isWatching && { check: true, ...(hasDiffs && { diff: true }) }
    const body = { ...request.bodyFor(request.targets), ...watching }
    await client.putSchedule(
      name,
      { ...timesOf(cron), tz, operate: choice.operation, request: body },
      editing ? 'replace' : 'create',
    )
    location.assign(link('schedules'))
  }

  const field = (key: string, label: string, help: string, more = {}) => (
    <div class="field">
      <label for={key}>{label}</label>
      <input
        id={key}
        type="text"
        value={query[key] ?? ''}
        aria-describedby={`${key}-help`}
        spellcheck={false}
        onInput={({ currentTarget }) => setQuery({ [key]: currentTarget.value })}
        {...more}
      />
      <small id={`${key}-help`}>{help}</small>
    </div>
  )
  const mode = (watches: boolean, label: string) => (
    <label class="check">
      <input
        type="radio"
        name="mode"
        checked={watches === isWatching}
        onChange={() => request.onText('check', watches ? 'yes' : '')}
      />
      {label}
    </label>
  )
  const onSubmit = (event: Event) => {
    event.preventDefault()
    if (query.watched && !isWatching) setAsking(true)
    else act(save)
  }
  const onAnswer = (yes: boolean) => {
    setAsking(false)
    if (yes) act(save)
  }
  return (
    <div class="split">
      <form class="card form" onSubmit={onSubmit}>
        <div class="fields">
          {field('name', 'Name of the schedule', 'Letters, digits, ".", "_" and "-"', {
            required: true,
            readOnly: Boolean(editing),
          })}
          {field(
            'cron',
            'When',
            'As in cron: "0 3 * * *" is 03:00 each day. Or @daily, or an rrule such as FREQ=MONTHLY;BYDAY=-1FR;BYHOUR=3',
            {
              required: true,
            },
          )}
          {field('tz', 'Time zone', 'Such as Europe/Paris, or UTC', { placeholder: OWN_ZONE })}
        </div>
        {(choice.dryRun || isWatching) && (
          <fieldset>
            <legend>Each time</legend>
            {mode(false, 'Run it for real')}
            {mode(true, `Watch for drift: a dry run${hasDiffs ? ' with diffs' : ''}, which changes nothing`)}
          </fieldset>
        )}
        <RequestFields request={request} except={[...NOT_OFFERED, ...(isWatching ? ['diff'] : [])]} />
        <Problem error={mistake ?? error} />
        <div class="actions">
          <button
            type="submit"
            class="primary"
            disabled={busy === true || !request.isReady || mistake !== undefined}
          >
            Save
          </button>
          <a class="button" href={link('schedules')}>
            Back
          </a>
        </div>
      </form>
      <Preview request={request}>
        {!request.preview.data?.isPartial && (
          <p class="muted">The hosts are worked out anew each time that it fires.</p>
        )}
      </Preview>
      {isAsking && (
        <Confirm title={`Let ${name} change hosts?`} verb="Run it for real" onAnswer={onAnswer}>
          <p>
            So far it has only watched for drift. From now on it runs for real each time, and marks no drift.
          </p>
        </Confirm>
      )}
    </div>
  )
}

export function ScheduleForm({ query }: Route) {
  const { client } = useSession()
  async function recall(choices: Choice[]): Promise<Query | undefined> {
    const { name, cron, rrule, tz, operate, request } = await readExactly<ScheduleView>(
      client,
      `/schedules/${encodeURIComponent(query.edit!)}`,
    )
    const filled = queryFor(choices, operate, { apptype: 'common', ...request })
    // A text field drops line ends.
    const times = cron ?? rrule?.replace(/\s+/g, ' ')
    return (
      filled && { name, cron: times, tz, editing: '1', watched: request.check ? '1' : undefined, ...filled }
    )
  }
  return (
    <>
      <Heading title={query.editing ? `Edit ${query.name}` : 'New schedule'} />
      <Chooser view="schedules/form" query={query} recall={query.edit ? recall : undefined} Form={Form} />
    </>
  )
}
