// A runbook's YAML and its patterns can take any time and memory, and so are worked on in threads.
import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { ExedError, messageOf } from '@exed/core'
import { parseExact, stringifyExact } from '@exed/core/json'
import type { Runtime } from '@exed/runtime'
import type { Answer, Tasks } from './protocol.js'

const THREAD = new URL('thread.js', import.meta.url)
const MOST_THREADS = 4
const HEAP_MEGABYTES = 192
const IDLE_MS = 30_000
const LONGEST_WAIT_MS = 20_000

/** Threads start when they are needed and end when idle. A project has one at a time, so that others find theirs. */
export class Readers {
  private readonly idle = new Map<Worker, NodeJS.Timeout>()
  private readonly waiting: (() => void)[] = []
  private readonly lastOf = new Map<string, Promise<unknown>>()
  private busy = 0

  constructor(private readonly plugins: Runtime['plugins']) {}

  /** What is wrong with the file or the values is a 400. Any other error says nothing about them. */
  ask<Task extends keyof Tasks>(project: string, task: Task, given: Tasks[Task]['given']) {
    const asked = performance.now()
    const answering = (this.lastOf.get(project) ?? Promise.resolve()).then(async () => {
      if (performance.now() - asked > LONGEST_WAIT_MS)
        throw new ExedError(
          'project_unavailable',
          `too many checks of runbooks wait in the project ${project}`,
        )
      const answer = await this.inThread(stringifyExact({ task, given }))
      if (answer.refusal !== undefined) throw new ExedError('bad_parameter', answer.refusal)
      return answer.result as Tasks[Task]['result']
    })
    this.lastOf.set(
      project,
      answering.then(
        () => {},
        () => {},
      ),
    )
    return answering
  }

  private async inThread(question: string): Promise<Answer> {
    if (this.busy < MOST_THREADS) this.busy++
    else await new Promise<void>((resolve) => this.waiting.push(resolve))
    try {
      const thread = this.take()
      thread.postMessage(question)
      const [answer] = (await once(thread, 'message')) as [string]
      this.rest(thread)
      return parseExact(answer) as Answer
    } catch (error) {
      if ((error as { code?: string }).code === 'ERR_WORKER_OUT_OF_MEMORY')
        return { refusal: `checking it takes more than ${HEAP_MEGABYTES} MB of memory` }
      throw new ExedError('project_unavailable', `the thread that reads runbooks failed: ${messageOf(error)}`)
    } finally {
      const next = this.waiting.shift()
      if (next) next()
      else this.busy--
    }
  }

  private take(): Worker {
    const [thread] = this.idle.keys()
    if (!thread) return this.start()
    this.forget(thread)
    thread.ref()
    return thread
  }

  private start(): Worker {
    const declared = this.plugins.map(({ plugin }) => ({
      plugin: {
        kind: plugin.kind,
        type: 'type' in plugin ? plugin.type : undefined,
        options: plugin.options,
      },
    }))
    const thread = new Worker(THREAD, {
      workerData: JSON.stringify(declared),
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES, maxYoungGenerationSizeMb: 16 },
    })
    return thread.on('error', () => this.forget(thread))
  }

  private rest(thread: Worker): void {
    const end = () => {
      this.forget(thread)
      void thread.terminate()
    }
    thread.unref()
    this.idle.set(thread, setTimeout(end, IDLE_MS).unref())
  }

  private forget(thread: Worker): void {
    clearTimeout(this.idle.get(thread))
    this.idle.delete(thread)
  }
}
