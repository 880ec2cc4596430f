import { foldHosts, gateOf, hostsLeftUndone, plural, subjectOf, unjudgedText } from '@exed/client/format'
import type { Job, OperationName } from '@exed/core'
import { HIDDEN } from '@exed/core/redact'
import { capitalised } from '@exed/core/text'
import { useState } from 'preact/hooks'
import { Confirm } from '../parts/basics.js'
import { link } from '../route.js'
import { mayRun, useSession } from '../session.js'
import { isPlan } from './plan.js'

interface Control {
  label: string
  question: string
  hosts: string[]
  /** What else the user should know before saying yes. */
  remark?: string
  action: () => Promise<unknown>
}

export function Controls({
  job,
  busy,
  act,
}: {
  job: Job
  busy?: boolean
  act: (action: () => Promise<unknown>) => void
}) {
  const { client, principal, token } = useSession()
  const [asked, setAsked] = useState<Control>()
  const { jid, targets, operate } = job
  if (!mayRun(principal, operate as OperationName)) return null

  const failed = hostsLeftUndone(job)
  const retry = (which: 'failed' | 'all') => async () =>
    location.assign(link(`jobs/${await client.retry(jid, which)}`))
  const gate = gateOf(job)
  const mayApprove =
    job.phase === 'awaiting_approval' &&
    principal.role === 'admin' &&
    (principal.name !== job.actor || (!token && gate !== undefined))
  const controls: (Control | false)[] = [
    job.state === 1 && {
      label: 'Cancel',
      question: 'Stop it',
      hosts: targets,
      action: () => client.cancel(jid),
    },
    mayApprove && {
      label: 'Approve',
      question: 'Let it run',
      hosts: targets,
      remark: gate?.approve,
      action: () => client.approve(jid, job.steps && (gate?.name ?? '')),
    },
    isPlan(job) && {
      label: 'Apply',
      question: principal.needs_approval ? 'Ask to apply it' : 'Apply it',
      hosts: targets,
      remark: capitalised(unjudgedText(job)),
      action: async () => location.assign(link(`jobs/${await client.apply(jid)}`)),
    },
    // The form cannot be filled in with secrets, but the server still has them.
    job.state !== 1 &&
      JSON.stringify(job.operate_args).includes(HIDDEN) && {
        label: 'Repeat with its secrets',
        question: 'Run it again',
        hosts: targets,
        action: retry('all'),
      },
    job.state === 2 &&
      (job.steps !== undefined || failed.length > 0) && {
        label: job.steps ? 'Retry from the failed step' : 'Retry failed hosts',
        question: 'Retry it',
        hosts: job.steps ? targets : failed,
        action: retry('failed'),
      },
  ]
  const answer = (yes: boolean) => {
    if (yes) act(asked!.action)
    setAsked(undefined)
  }

  return (
    <div class="actions">
      {controls.map(
        (control) =>
          control && (
            <button key={control.label} type="button" disabled={busy} onClick={() => setAsked(control)}>
              {control.label}
            </button>
          ),
      )}
      {job.state !== 1 && (
        <a class="button" href={link('run', { again: jid })}>
          Run again
        </a>
      )}
      {asked && (
        <Confirm
          title={`${asked.question} on ${plural(asked.hosts.length, 'host')}?`}
          verb={asked.question}
          onAnswer={answer}
        >
          <p>
            <b>{operate}</b> <code>{subjectOf(job)}</code>
          </p>
          <p class="muted">{foldHosts(asked.hosts)}</p>
          {asked.remark && <p>{asked.remark}</p>}
        </Confirm>
      )}
    </div>
  )
}
