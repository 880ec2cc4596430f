import { isForHostsOnly } from '@exed/access'
import { callerCommand, messageOf, type OperationArgs, operationNamed, urlPasswords } from '@exed/core'
import { cutText, unlessAborted } from '@exed/core/service'
import type { DispatchEvent, Work } from '@exed/core/work'
import type { Executors } from '@exed/plugins'
import { isTaskOperation, planTask } from '@exed/plugins/requests'
import type { Lent } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { brokeOff, findSecrets, Masker } from '@exed/secrets'
import type { Control } from '../dispatch/control.js'
import { dispatch } from '../dispatch/dispatch.js'
import { runTask } from '../tasks/run-task.js'
import { LiveOutput } from './live-output.js'
import { newcomersOf } from './newcomers.js'
import { fitNote } from './notes.js'
import { fitStats } from './stats.js'
import { truncateEntry } from './truncate.js'

const LONGEST_ERROR = 4000

/** Runs the work and yields its events, masked and bounded, and so fit to be stored or shown. */
export async function* perform(
  runtime: Runtime,
  work: Work,
  control: Omit<Control, 'maxOutput'>,
): AsyncGenerator<DispatchEvent> {
  const maxOutput = runtime.config.runner.max_output
  const secrets = findSecrets(runtime.plugins, work).values
  const masker = new Masker(secrets)
  const live = new LiveOutput(maxOutput, masker)
  const project = runtime.projects.get(work.project)
  const held = await unlessStopped(project.holdFor(work), control.signal)
  const stopSharing = held.concealed.share(masker)
  try {
    if (usesProjectFiles(work)) await project.refusePointers()
    for await (const event of start(
      runtime,
      held.executors,
      { ...work, commit: held.commit },
      {
        ...control,
        becomePassword: work.params.become_password as string | undefined,
        maxOutput,
        conceal: control.isPublished ? (values) => masker.addCredentials(values) : undefined,
        hasSecrets: secrets.length > 0,
        log: masker.logger(control.log),
      },
    )) {
      if (event.type === 'entry') {
        yield* live.endStep(event.host, !brokeOff(event.entry))
        yield { ...event, entry: truncateEntry(masker.entry(event.entry), maxOutput) }
      } else if (event.type === 'output') yield* live.take(event)
      else if (event.type === 'note') {
        const note = fitNote(event.note, masker)
        if (note) yield { ...event, note }
      } else if (event.type === 'warning')
        yield { ...event, text: cutText(masker.text(event.text), LONGEST_ERROR) }
      else if (event.type === 'stats') {
        const ofCertainSecrets = new Masker([...secrets, ...held.concealed.certain])
        yield fitStats(event, { masker, ofCertainSecrets, keyring: runtime.keyring })
      } else yield event
    }
  } catch (error) {
    // Without the original as its cause, since that is not masked.
    throw new Error(cutText(masker.text(messageOf(error)), LONGEST_ERROR))
  } finally {
    stopSharing()
    await held.release(!operationNamed(work.operate).single)
  }
}

const usesProjectFiles = ({ operate }: Work) => !operationNamed(operate).single && operate !== 'release'

async function unlessStopped(holding: Promise<Lent>, signal: AbortSignal): Promise<Lent> {
  return unlessAborted(holding, signal).catch((error: unknown) => {
    holding.then(
      (held) => held.release(),
      () => {},
    )
    throw error
  })
}

function start(
  runtime: Runtime,
  executors: Executors,
  work: Work,
  control: Control,
): AsyncIterable<DispatchEvent> {
  const { operate, hosts, options, reach } = work
  if (operate === 'runbook') throw new Error('a runbook is run step by step, each as a job of its own')
  if (isTaskOperation(operate))
    return runTask(executors, work, planTask(runtime.plugins, operate, work), control)
  const args = argumentsOf(runtime, work)
  const admit = newcomersOf(runtime, executors.inventory, work, control)
  return dispatch(executors, { ...control, operation: operate, hosts, args, options, reach, admit })
}

function argumentsOf({ config }: Runtime, { operate, params }: Work): unknown {
  const args = operationNamed(operate).toArgs(params)
  if (operate === 'execute') return outOfProcessList(args as OperationArgs['execute'])
  if (operate === 'module' && isForHostsOnly(String(params.module), config.auth.operator_modules))
    return { ...(args as OperationArgs['module']), hostOnly: true }
  return args
}

function outOfProcessList(args: OperationArgs['execute']): OperationArgs['execute'] {
  if (urlPasswords(args.cmd).length === 0) return args
  const { cmd, env } = callerCommand(args.cmd)
  return { cmd, env: { ...args.env, ...env } }
}
