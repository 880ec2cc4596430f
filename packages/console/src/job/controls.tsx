import type { Client } from '@exed/client'
import { foldHosts, plural, subjectOf } from '@exed/client/format'
import type { Job, JobActions, OperationName } from '@exed/core'
import { HIDDEN } from '@exed/core/redact'
import type { ComponentChildren as Children } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { Confirm, When } from '../parts/basics.js'
import { link } from '../route.js'
import { mayOperate, mayRun, mayRunRunbook, useSession } from '../session.js'
import type { Board } from './board.js'
import { PlanSteps } from './plan.js'

interface Control {
  name: keyof JobActions
  label: string
  question: string
  /** What else the user should know before saying yes. */
  remark?: (hosts: string[]) => Children
  /** The user may say why. */
  takesReason?: boolean
  action: (reason: string) => Promise<unknown>
}

export type Gates = Awaited<ReturnType<Client['gates']>>

const DECISIONS = [
  { name: 'approve', label: 'Approve', question: 'Let it run' },
  { name: 'reject', label: 'Reject', question: 'Refuse it' },
] as const

function retryLabel({ not_run, steps, unfinished, phase }: Job): string {
  if (not_run) return 'Retry'
  if (steps) return 'Retry from the failed step'
  return unfinished?.length || phase === 'cancelled' ? 'Retry unfinished hosts' : 'Retry failed hosts'
}

function useControls(board: Board, gates: Gates): Control[] {
  const { client, principal } = useSession()
  const { job } = board
  const { jid } = job
  const mayDecide = principal.role === 'admin' || principal.role === 'approver'
  const questions = gates.length > 0 ? gates : [{ path: job.steps && '', question: undefined }]
  const decisions = questions.flatMap(({ path, question }) =>
    DECISIONS.map((decision) => ({
      ...decision,
      label: gates.length > 1 ? `${decision.label} ${path}` : decision.label,
      remark: () => question && <p>{question}</p>,
      takesReason: true,
      action: (reason: string) => client[decision.name](jid, path, reason),
    })),
  )
  const open = async (made: Promise<string>) => location.assign(link(`jobs/${await made}`))
  const controls: (Control | false)[] = [
    { name: 'cancel', label: 'Cancel', question: 'Stop it', action: () => client.cancel(jid) },
    ...(mayDecide ? decisions : []),
    {
      name: 'apply',
      label: job.phase === 'done' ? 'Apply' : 'Apply to the planned hosts',
      question: principal.needs_approval ? 'Ask to apply it' : 'Apply it',
      remark: (hosts) => <PlanSteps board={board} hosts={job.phase === 'done' ? undefined : hosts} />,
      action: () => open(client.apply(jid, job.phase === 'done' ? undefined : 'planned')),
    },
    // The form cannot be filled in with secrets, but the server still has them.
    JSON.stringify(job.operate_args).includes(HIDDEN) && {
      name: 'retry_all',
      label: 'Repeat with its secrets',
      question: 'Run it again',
      remark: () => (
        <p>
          It uses the inputs and secrets that <b>{job.actor}</b> gave <When seconds={job.startat} />, even if
          those have been replaced since. To type new ones, choose “Run again”.
        </p>
      ),
      action: () => open(client.retry(jid, 'all')),
    },
    {
      name: 'retry',
      label: retryLabel(job),
      question: 'Retry it',
      action: () => open(client.retry(jid, 'failed')),
    },
  ]
  return controls.filter((control) => control !== false)
}

interface ControlsProps {
  board: Board
  /** What the server says that this caller can do with the job. */
  actions: JobActions
  gates: Gates
  busy?: boolean
  act: (action: () => Promise<unknown>) => void
}

export function Controls({ board, actions, gates, busy, act }: ControlsProps) {
  const { principal } = useSession()
  const [asked, setAsked] = useState<Control & { hosts: string[] }>()
  const reason = useRef<HTMLTextAreaElement>(null)
  const { job } = board
  const { runbook, check } = job.operate_args
  const mayRepeat = job.steps
    ? mayRunRunbook(principal, runbook as string)
    : mayRun(principal, job.operate as OperationName)
  const answer = (yes: boolean) => {
    const said = reason.current?.value ?? ''
    if (yes) act(() => asked!.action(said))
    setAsked(undefined)
  }

  return (
    <div class="actions">
      {useControls(board, gates).map((control) => {
        const hosts = actions[control.name]?.hosts
        return (
          hosts && (
            <button
              key={control.label}
              type="button"
              disabled={busy}
              onClick={() => setAsked({ ...control, hosts })}
            >
              {control.label}
            </button>
          )
        )
      })}
      {job.state !== 1 && mayRepeat && (
        <a class="button" href={link('run', { again: job.jid })}>
          Run again
        </a>
      )}
      {asked && (
        <Confirm
          title={`${asked.question}${asked.hosts.length > 0 ? ` on ${plural(asked.hosts.length, 'host')}` : ''}?`}
          verb={asked.question}
          onAnswer={answer}
        >
          <p>
            <b>{job.operate}</b>{' '}
            <code>
              {subjectOf({ operate_args: { ...job.operate_args, check: asked.name !== 'apply' && check } })}
            </code>
          </p>
          <p class="muted">{foldHosts(asked.hosts)}</p>
          {asked.remark?.(asked.hosts)}
          {asked.takesReason && (
            <label class="field wide">
              Reason, for {job.actor} to read
              <textarea ref={reason} rows={2} maxLength={2000} />
            </label>
          )}
        </Confirm>
      )}
    </div>
  )
}

/** Why a button that the reader may be looking for is not there. A plan says that for itself. */
export function Refusals({ board, actions }: Pick<ControlsProps, 'board' | 'actions'>) {
  const { principal } = useSession()
  return useControls(board, []).map(({ name, label }) => {
    const isOffered = mayOperate(principal) || name === 'approve'
    const refusal = isOffered && name !== 'apply' && actions[name]?.refusal
    return (
      refusal && (
        <p key={name} class="muted">
          No “{label}”: {refusal.message}.{' '}
          {refusal.jid && <a href={link(`jobs/${refusal.jid}`)}>Open that job</a>}
        </p>
      )
    )
  })
}
