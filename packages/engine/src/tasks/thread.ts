// The entry point of the thread in which one task runs.
import { pathToFileURL } from 'node:url'
import { parentPort, workerData } from 'node:worker_threads'
import {
  type CommandEntry,
  type HostResult,
  type Logger,
  messageOf,
  type ReleaseContext,
  Status,
  stepEntry,
  type TaskExecutor,
  type TaskReporter,
} from '@exed/core'
import { offerSdk } from '@exed/plugins/sdk-hook'
import type { Call, FromThread, ThreadData, ToThread } from './protocol.js'

const data = workerData as ThreadData
const send = (message: FromThread) => parentPort!.postMessage(message)
const stop = new AbortController()
const waiting = new Map<number, (answer: ToThread & { type: 'answer' }) => void>()
let calls = 0

parentPort!.on('message', (message: ToThread) => {
  if (message.type === 'abort') stop.abort(new Error(message.reason))
  else waiting.get(message.id)?.(message)
})

async function call(request: Call): Promise<Map<string, HostResult>> {
  const id = ++calls
  send({ type: 'call', id, call: request })
  const { results, error } = await new Promise<ToThread & { type: 'answer' }>((resolve) =>
    waiting.set(id, resolve),
  )
  waiting.delete(id)
  if (!results) throw new Error(error)
  return results
}

const executor: TaskExecutor = {
  run: (operation, hosts, args, options = {}) => call({ operation, hosts, args, options }),

  async execute(hosts, command, options = {}) {
    // Hosts whose commands are alike share one run.
    const groups = new Map<string, string[]>()
    for (const host of hosts) {
      const given = typeof command === 'function' ? command(host) : command
      const args = JSON.stringify(typeof given === 'string' ? { cmd: given } : given)
      if (!groups.get(args)?.push(host)) groups.set(args, [host])
    }
    const runs = [...groups].map(([args, group]) =>
      call({ operation: 'execute', hosts: group, args: JSON.parse(args), options }),
    )
    const results = new Map((await Promise.all(runs)).flatMap((run) => [...run]))
    return new Map(hosts.map((host) => [host, results.get(host)!.entries[0] as CommandEntry]))
  },
}

function own(host: string): string {
  if (!data.hosts.includes(host)) throw new Error(`${JSON.stringify(host)} is not one of the job's hosts`)
  return host
}

const report: TaskReporter = {
  start(hosts, name, result) {
    for (const host of hosts) report.step(host, name, Status.announce, { result })
  },
  step(host, name, status, details) {
    // Through JSON, so that what cannot be stored throws here, in the plugin.
    const entry = JSON.parse(JSON.stringify(stepEntry(name, status, details)))
    send({ type: 'event', event: { type: 'entry', host: own(host), entry } })
  },
  verdict: (host, status) => send({ type: 'event', event: { type: 'verdict', host: own(host), status } }),
}

const logAt = (level: keyof Logger) => (first: object | string, message?: string) =>
  send(
    typeof first === 'string'
      ? { type: 'log', level, fields: {}, message: first }
      : { type: 'log', level, fields: first, message },
  )
const log: Logger = { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') }

type Actions = { name: string } & Record<ThreadData['action'], (context: object) => Promise<void>>

async function run(): Promise<void> {
  if (data.sdkUrl) offerSdk(data.sdkUrl)
  const module = (await import(pathToFileURL(data.file).href)) as { default: Actions | Actions[] }
  const plugin = [module.default].flat().find(({ name }) => name === data.name)
  if (!plugin) throw new Error(`${data.file} no longer exports the plugin ${data.name}`)
  const { hosts, options = {}, settings, check, project, appname, revision } = data
  const context: Partial<ReleaseContext> = { hosts, options, settings, check, project, appname, revision }
  await plugin[data.action]({ ...context, signal: stop.signal, executor, report, log })
}

// The server's bundle can have no await at the top.
run().then(
  () => send({ type: 'end' }),
  (error: unknown) => send({ type: 'end', error: messageOf(error) || 'the plugin failed without a reason' }),
)
