import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  Channel,
  commandEntry,
  CommandOutput,
  defineExecutor,
  messageOf,
  Status,
  stopNotice,
} from '@exed/core'
/** @import { ExecutorEvent, OperationArgs, Run } from '@exed/core' */

/** The place for your own way of reaching a host. As it stands, every host is this machine. */
function startOn(/** @type {string} */ host, /** @type {OperationArgs['execute']} */ { cmd, env }) {
  return spawn('/bin/sh', ['-c', ` ${cmd}`], {
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env, EXED_HOST: host },
    stdio: ['ignore', 'pipe', 'pipe'],
    // A process group of its own, so that it can be stopped with all its children.
    detached: true,
  })
}

function signalGroup(/** @type {number | undefined} */ leader, /** @type {string} */ signal) {
  try {
    if (leader) process.kill(-leader, signal)
  } catch {
    // Nothing is left of it.
  }
}

async function runOn(
  /** @type {string} */ host,
  /** @type {Run<OperationArgs['execute']>} */ { args, signal, maxOutput },
  /** @type {Channel<ExecutorEvent>} */ events,
) {
  const child = startOn(host, args)
  const output = new CommandOutput(maxOutput)
  const passOn = (/** @type {'stdout' | 'stderr'} */ stream) =>
    child[stream].on('data', (chunk) => {
      const text = output[stream].add(chunk)
      if (text) void events.push({ type: 'output', host, stream, text })
    })
  passOn('stdout')
  passOn('stderr')
  const exited = once(child, 'exit')
  const closed = new Promise((resolve) => child.on('close', resolve))

  await Promise.race([exited, once(signal, 'abort')])
  if (signal.aborted) {
    signalGroup(child.pid, 'SIGTERM')
    await Promise.race([closed, sleep(2000)])
    signalGroup(child.pid, 'SIGKILL')
    await exited
    return { status: Status.failed, ...stopNotice(messageOf(signal.reason)) }
  }
  // A daemon that the command started may keep the pipes open for ever.
  await Promise.race([closed, sleep(200)])
  const rtc = child.signalCode ? 128 + constants.signals[child.signalCode] : Number(child.exitCode)
  return commandEntry({ rtc, ...output.end() })
}

export default defineExecutor({
  sdk: 1,
  name: 'example-executor',
  description: "Runs every host's commands on this machine",
  create: ({ concurrency }) => ({
    // Hosts that are left out here go to the next executor.
    accepts: async (_operation, { hosts, become }) => (become ? [] : hosts),
    operations: {
      async *ping({ hosts }) {
        for (const host of hosts) yield { type: 'entry', host, entry: { status: Status.ok } }
      },

      execute(run) {
        const /** @type {Channel<ExecutorEvent>} */ events = new Channel()
        const waiting = run.hosts.values()
        async function lane() {
          for (const host of waiting) {
            if (run.signal.aborted) return
            await events.push({ type: 'entry', host, entry: await runOn(host, run, events) })
          }
        }
        return events.endWith(Promise.all(Array.from({ length: concurrency }, lane)))
      },
    },
  }),
})
