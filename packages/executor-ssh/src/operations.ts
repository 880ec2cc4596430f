import {
  type Channel,
  commandEntry,
  CommandOutput,
  type Entry,
  messageOf,
  type OperationArgs,
  type Run,
  type RunEvent,
  type SshRoute,
  Status,
  stopNotice,
} from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { type Call, LinkError, type LinkPool, type Outcome, runInBareShell, TRUST_MS } from '@exed/link'

const SILENCE_SECONDS = LEASE.silenceMs / 1000

async function send(pool: LinkPool, route: SshRoute, call: Call, trustMs: number): Promise<Outcome> {
  try {
    // A run has a signal of its own, which therefore stands for it.
    await pool.vacate(call.signal, route)
    return await pool.run(route, call, { trustMs, owner: call.signal })
  } catch (error) {
    if (error instanceof LinkError && error.reason === 'no-python') return runInBareShell(route, call)
    throw error
  }
}

/** For a host to which nothing was sent. */
export function failureOf(error: unknown): Entry {
  if (error instanceof LinkError && error.reason === 'unreachable') {
    return { status: Status.unreachable, msg: `Failed to connect to the host via ssh: ${error.message}` }
  }
  const shutOut = error instanceof LinkError && error.reason === 'ssh-password'
  return { status: shutOut ? Status.unreachable : Status.failed, msg: messageOf(error) }
}

function entryOf(outcome: Exclude<Outcome, { type: 'exited' }>, { signal }: Run): Entry {
  const reason = signal.aborted
    ? messageOf(signal.reason)
    : `the host heard nothing from EXEd for ${Math.round(SILENCE_SECONDS)} s`
  switch (outcome.type) {
    case 'stopped':
      return { status: Status.failed, ...stopNotice(reason, outcome.doubt) }
    case 'lost': {
      const msg = `the connection broke while the command was running, so it may have run in part or in full: ${outcome.why}`
      return { status: Status.unreachable, msg, stopped: 'unconfirmed' }
    }
    case 'refused':
      return { status: Status.failed, msg: `the command could not be started: ${outcome.why}` }
  }
}

export async function ping(pool: LinkPool, route: SshRoute, run: Run): Promise<Entry> {
  const outcome = await send(pool, route, { request: { cmd: ':' }, signal: run.signal, onOutput() {} }, 0)
  return outcome.type === 'exited' ? { status: Status.ok } : entryOf(outcome, run)
}

export async function execute(
  pool: LinkPool,
  route: SshRoute,
  host: string,
  run: Run<OperationArgs['execute']>,
  events: Channel<RunEvent>,
): Promise<Entry> {
  const { args, maxOutput, signal } = run
  const output = new CommandOutput(maxOutput)
  const call: Call = {
    // One byte more shows that there was more.
    request: {
      cmd: args.cmd,
      env: { ...args.env, EXED_HOST: host },
      keep: maxOutput + 1,
      leash: SILENCE_SECONDS,
    },
    signal,
    onOutput(stream, chunk) {
      const text = output[stream].add(chunk)
      if (text) void events.push({ type: 'output', host, stream, text })
    },
  }
  const outcome = await send(pool, route, call, TRUST_MS)
  if (outcome.type === 'exited') return commandEntry({ rtc: outcome.code, ...output.end() })
  // What it had printed so far helps to tell how far it got.
  return { ...commandEntry({ rtc: -1, ...output.end() }), ...entryOf(outcome, run) }
}
