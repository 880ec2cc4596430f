import {
  type Entry,
  type Executor,
  type ExecutorEvent,
  globToRegExp,
  isContainer,
  type Run,
  Status,
  stepEntry,
  weightier,
} from '@exed/core'
import { commandResult } from './command.js'
import type { Return } from './events.js'
import type { Call, Master } from './master.js'
import { moduleCall, moduleEntries } from './module.js'
import { onMinions } from './publish.js'
import { runScript } from './scripts.js'
import { serviceCall, serviceEntry } from './service.js'
import { stateEntries, wordsOf } from './states.js'

export function operationsOf(master: Master): Executor['operations'] {
  async function* single(
    run: Run,
    call: Call,
    changes: boolean,
    read: (answer: Return) => Entry,
  ): AsyncGenerator<ExecutorEvent> {
    for await (const outcome of onMinions(master, run, call, changes))
      yield {
        type: 'entry',
        host: outcome.host,
        entry: 'answer' in outcome ? read(outcome.answer) : outcome.failure,
      }
  }

  async function* steps(
    run: Run,
    title: string,
    call: Call,
    read: (answer: Return) => Entry[],
  ): AsyncGenerator<ExecutorEvent> {
    refuseOtherUser(run)
    for (const host of run.hosts)
      yield { type: 'entry', host, entry: stepEntry(title, Status.announce, { result: { play: true } }) }
    for await (const outcome of onMinions(master, run, call, true)) {
      const entries =
        'answer' in outcome
          ? read(outcome.answer)
          : [{ ...stepEntry(title, outcome.failure.status, outcome.failure), ...outcome.failure }]
      for (const entry of entries) yield { type: 'entry', host: outcome.host, entry }
      yield { type: 'verdict', host: outcome.host, status: verdictOf(entries) }
    }
  }

  return {
    ping: (run) =>
      single(run, { fun: 'test.ping' }, false, (answer) =>
        answer.return === true ? { status: Status.ok } : refusal(answer),
      ),

    facter: (run) =>
      single(run, { fun: 'grains.items' }, false, (answer) => {
        if (!isContainer(answer.return)) return refusal(answer)
        const wanted = run.args.filter.map(globToRegExp)
        const facts = Object.entries(answer.return).filter(
          ([name]) => wanted.length === 0 || wanted.some((glob) => glob.test(name)),
        )
        return { status: Status.ok, facts: Object.fromEntries(facts) }
      }),

    service(run) {
      refuseOtherUser(run)
      return single(run, serviceCall(run), true, serviceEntry)
    },

    execute(run) {
      const { args, maxOutput } = run
      const user = run.becomeUser ?? (run.become ? 'root' : '')
      // One byte more shows that there was more.
      const call = runScript({ cmd: args.cmd, env: args.env ?? {}, user, keep: maxOutput + 1 })
      return single(run, call, true, (answer) => commandResult(answer, maxOutput))
    },

    deploy(run) {
      const { role, tags, vars } = run.args
      const foreign = {
        partial: tags.length > 0,
        start_at_task: run.startAtTask,
        force_handlers: run.forceHandlers,
      }
      const [option] = Object.entries(foreign).find(([, given]) => given) ?? []
      if (option) throw new Error(`Salt has nothing like ${option}`)
      const kwarg = { mods: role, pillar: vars, ...(run.check && { test: true }) }
      return steps(run, role, { fun: 'state.apply', kwarg }, (answer) => stateEntries(role, answer, run.diff))
    },

    async *module(run) {
      const { module } = run.args
      const call = moduleCall(run.args)
      if (!run.check)
        return yield* steps(run, module, call, (answer) => moduleEntries(module, answer, run.diff))
      const entry = stepEntry(module, Status.skipped, { msg: "Salt's execution modules have no test mode" })
      for (const host of run.hosts) yield { type: 'entry', host, entry }
    },
  }
}

const refusal = (answer: Return): Entry => ({ status: Status.failed, msg: wordsOf(answer.return) })

function refuseOtherUser({ becomeUser }: Run): void {
  if (becomeUser && becomeUser !== 'root')
    throw new Error("Salt does this as the minion's own user; become_user works only for commands")
}

function verdictOf(entries: Entry[]): Status {
  return entries.map(({ status, rescued }) => (rescued ? Status.ok : status)).reduce(weightier)
}
