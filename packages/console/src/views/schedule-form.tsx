import { ApiError } from '@exed/client'
import type { ScheduleView } from '@exed/core'
import { useAction } from '../load.js'
import { Heading, Problem } from '../parts/basics.js'
import { link, type Query, type Route, setQuery } from '../route.js'
import { queryFor } from '../run/address.js'
import { Chooser, Preview, RequestFields, useRequest } from '../run/form.js'
import type { Choice } from '../run/operations.js'
import { readExactly } from '../run/request.js'
import { useSession } from '../session.js'

const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone

function Form({ choice, query }: { choice: Choice; query: Query }) {
  const { client } = useSession()
  const request = useRequest(choice, query)
  const { busy, error, act } = useAction()
  const { name = '', cron = '', tz = OWN_ZONE, editing } = query

  async function save(): Promise<void> {
    const isTaken = () =>
      client.schedule(name).then(Boolean, (refusal: unknown) => {
        if (refusal instanceof ApiError && refusal.status === 404) return false
        throw refusal
      })
    if (!editing && (await isTaken()))
      throw new Error(`this project or another has a schedule "${name}" already`)
    await client.putSchedule(name, {
      cron,
      tz,
      operate: choice.operation,
      request: request.bodyFor(request.targets),
    })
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
  const onSubmit = (event: Event) => {
    event.preventDefault()
    act(save)
  }
  return (
    <div class="split">
      <form class="card form" onSubmit={onSubmit}>
        <div class="fields">
          {field('name', 'Name of the schedule', 'Letters, digits, ".", "_" and "-"', {
            required: true,
            readOnly: Boolean(editing),
          })}
          {field('cron', 'When', 'As in cron: "0 3 * * *" is 03:00 each day. Or @hourly, @daily, @weekly', {
            required: true,
          })}
          {field('tz', 'Time zone', 'Such as Europe/Paris, or UTC', { placeholder: OWN_ZONE })}
        </div>
        <RequestFields request={request} />
        <Problem error={request.mistake ?? error} />
        <div class="actions">
          <button type="submit" class="primary" disabled={busy === true || !request.isReady}>
            Save
          </button>
          <a class="button" href={link('schedules')}>
            Back
          </a>
        </div>
      </form>
      <Preview request={request}>
        <p class="muted">The hosts are worked out anew each time that it fires.</p>
      </Preview>
    </div>
  )
}

export function ScheduleForm({ query }: Route) {
  const { client } = useSession()
  async function recall(choices: Choice[]): Promise<Query | undefined> {
    const { name, cron, tz, operate, request } = await readExactly<ScheduleView>(
      client,
      `/schedules/${encodeURIComponent(query.edit!)}`,
    )
    const filled = queryFor(choices, operate, { apptype: 'common', ...request })
    return filled && { name, cron, tz, editing: '1', ...filled }
  }
  return (
    <>
      <Heading title={query.editing ? `Edit ${query.name}` : 'New schedule'} />
      <Chooser view="schedules/form" query={query} recall={query.edit ? recall : undefined}>
        {(choice) => <Form key={choice.id} choice={choice} query={query} />}
      </Chooser>
    </>
  )
}
