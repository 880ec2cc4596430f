import { lastOutcome, subjectOf } from '@exed/client/format'
import type { ScheduleView } from '@exed/core'
import { useState } from 'preact/hooks'
import { useAction, useLoad } from '../load.js'
import { Await, Badge, Confirm, Empty, Heading, Problem, Table, When } from '../parts/basics.js'
import { link } from '../route.js'
import { useSession } from '../session.js'

interface Question {
  title: string
  verb: string
  text: string
  action: () => Promise<unknown>
}

export function Schedules() {
  const { client } = useSession()
  const [asked, setAsked] = useState<Question>()
  const [changes, setChanges] = useState(0)
  const { busy, error, act } = useAction()
  const loaded = useLoad(() => client.schedules(), [changes], { everyMs: 3000 })
  const change = (action: () => Promise<unknown>) => act(() => action().then(() => setChanges(changes + 1)))

  function row({
    name,
    cron,
    rrule,
    tz,
    operate,
    request,
    paused,
    declared,
    next_run,
    last_run: last,
  }: ScheduleView) {
    const where = Array.isArray(request.targets) ? ` on ${request.targets.join(', ')}` : ''
    const what = `${operate} ${subjectOf({ operate_args: request })}${where}`
    const button = (label: string, onClick: () => void) => (
      <button type="button" aria-label={`${label} ${name}`} disabled={busy} onClick={onClick}>
        {label}
      </button>
    )
    const run = async () => location.assign(link(`jobs/${await client.runSchedule(name)}`))
    return {
      key: name,
      cells: [
        <b key="name">{name}</b>,
        <>
          <code>{cron ?? rrule}</code> {tz}
        </>,
        what,
        paused ? (
          <Badge key="next" state="paused" />
        ) : next_run ? (
          <When key="next" seconds={next_run} />
        ) : (
          'never'
        ),
        last ? (
          <>
            <Badge state={lastOutcome(last)} /> <When seconds={last.at} />{' '}
            {last.jid && <a href={link(`jobs/${last.jid}`)}>last job</a>}{' '}
            {last.outcome !== 'started' && last.message}
          </>
        ) : (
          'never'
        ),
        <span key="actions" class="actions">
          {button('Run now', () =>
            setAsked({ title: `Run ${name} now?`, verb: 'Run it', text: what, action: run }),
          )}
          {button(paused ? 'Resume' : 'Pause', () =>
            change(() => client[paused ? 'resumeSchedule' : 'pauseSchedule'](name)),
          )}
          {declared ? (
            <span class="muted">in its runbook</span>
          ) : (
            <a class="button" aria-label={`Edit ${name}`} href={link('schedules/form', { edit: name })}>
              Edit
            </a>
          )}
          {!declared &&
            button('Delete', () =>
              setAsked({
                title: `Delete ${name}?`,
                verb: 'Delete it',
                text: 'The jobs that it made stay.',
                action: () => client.deleteSchedule(name),
              }),
            )}
        </span>,
      ],
    }
  }
  const answer = (yes: boolean) => {
    if (yes) change(asked!.action)
    setAsked(undefined)
  }
  return (
    <>
      <Heading title="Schedules">
        <a class="button primary" href={link('schedules/form')}>
          New schedule
        </a>
      </Heading>
      <Problem error={error} />
      <Await loaded={loaded}>
        {(schedules) =>
          schedules.length > 0 ? (
            <Table head={['Name', 'When', 'What', 'Next', 'Last', 'Actions']} rows={schedules.map(row)} />
          ) : (
            <Empty title="No schedules">A schedule runs something at set times.</Empty>
          )
        }
      </Await>
      {asked && (
        <Confirm title={asked.title} verb={asked.verb} onAnswer={answer}>
          <p>{asked.text}</p>
        </Confirm>
      )}
    </>
  )
}
