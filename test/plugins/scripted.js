import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, existsSync } from 'node:fs'
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises'
import { commandEntry, defineExecutor, Status, stepEntry } from '@exed/core'

/** An executor for tests and benchmarks of everything but executors: it needs no host. */
export default defineExecutor({
  name: 'scripted',
  create: () => ({
    accepts: async (operation, { hosts, args }) =>
      operation !== 'deploy' || args.role === 'scripted' ? hosts : [],
    operations: {
      async *execute({ hosts, args, signal }) {
        for (const host of hosts) {
          const shell = spawn('/bin/sh', ['-c', args.cmd], { signal, env: { ...args.env, FLEET_HOST: host } })
          // A stop is reported as an error.
          shell.on('error', () => {})
          let stdout = ''
          for await (const text of shell.stdout.setEncoding('utf8')) {
            stdout += text
            yield { type: 'output', host, stream: 'stdout', text }
          }
          const rtc = signal.aborted ? -1 : (shell.exitCode ?? (await once(shell, 'exit'))[0])
          yield { type: 'entry', host, entry: commandEntry({ rtc, stdout, stderr: '' }) }
        }
      },

      /** Reports `steps` steps, waits for the file `until`, and reports `more`. */
      async *deploy({ hosts, args, signal }) {
        const { steps = 1, more = 0, size = 0, until, fail = [], journal, crash, announce, says } = args.vars
        if (journal) appendFileSync(journal, `${args.vars.label}\n`)
        const result = { text: 'x'.repeat(size), at: performance.timeOrigin + performance.now() }
        for (let step = 0; step < steps + more + 1; step++) {
          if (step === steps) while (until && !existsSync(until)) await sleep(10, undefined, { signal })
          if (step === steps + more) break
          // A real executor waits for its hosts. Without a pause the worker would seem frozen on a busy machine.
          if (hosts.length > 100) await turn()
          for (const host of hosts) {
            if (announce) yield { type: 'entry', host, entry: stepEntry(`${step}`, Status.announce) }
            const msg = says && `${host} at ${step} `.padEnd(says, '.')
            yield {
              type: 'entry',
              host,
              entry: stepEntry(`${step}`, fail.includes(host) ? Status.failed : Status.ok, { result, msg }),
            }
          }
        }
        if (crash) throw new Error(crash)
      },
    },
  }),
})
