import { randomUUID } from 'node:crypto'
import { messageOf, type Run } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { unlessAborted } from '@exed/core/service'
import type { Credentials } from '../credentials/credentials.js'
import { DECRYPTION_FAILED, vaultOddities } from '../credentials/vault-files.js'
import { vaultedValues } from '../credentials/vaulted-values.js'
import type { Engines } from '../engine/engine.js'
import type { Wire } from '../engine/wire.js'
import type { Broker } from '../links/broker.js'
import type { Project } from '../project/project.js'
import type { Requirements } from '../requirements/requirements.js'
import { workingScratch } from '../scratch.js'
import type { AnsibleEvent } from './events.js'
import { type Plan, prepareRequest } from './request.js'

export interface Ansible {
  project: Project
  engines: Engines
  credentials: Credentials
  requirements: Requirements
  /** `[runner] concurrency`, if it is set. */
  forks?: number
  /** Present if Ansible is accelerated. */
  broker?: Broker
}

/** Runs ansible-playbook under a supervisor and yields its events, the last of which is "exit". */
export async function* runPlaybook(
  { project, engines, credentials, forks, broker }: Ansible,
  run: Run,
  plan: Plan,
  id: string = randomUUID(),
): AsyncGenerator<AnsibleEvent> {
  const [engine, login] = await unlessAborted(
    Promise.all([engines.current(), credentials.login(plan.loginAgeMs)]),
    run.signal,
  )
  if (run.conceal && !plan.withoutForks)
    run.conceal(await vaultedValues(project, engine.installation, run.signal))
  const wire = await engine.supervisor()
  const heartbeat = setInterval(() => wire.send({}), LEASE.beatMs)
  const stop = () => wire.send({ stop: true })
  const { directory, remove } = workingScratch(project.sandbox)
  let handedOver = false
  try {
    const { installation } = engine
    const site = { project, installation, login, forks, directory, id, linkSocket: broker?.address }
    const request = prepareRequest(site, run, plan)
    run.signal.throwIfAborted()
    wire.send(request)
    handedOver = true
    run.signal.addEventListener('abort', stop)
    const oddities = vaultOddities(project)
    for (let event; (event = await wire.receive<AnsibleEvent>());) {
      if (event.event === 'newcomers') await answer(wire, plan.onRefresh!(event.hosts), run.signal)
      if (oddities.length > 0 && DECRYPTION_FAILED.test(JSON.stringify(event)))
        for (const text of oddities.splice(0)) yield { event: 'warning', text }
      if (event.event === 'exit')
        for (const text of (await broker?.release(id)) ?? []) yield { event: 'warning', text }
      // Where a commit is checked out means nothing to a caller.
      if (event.event === 'exit' && project.place.tree)
        event.stderr = event.stderr.replaceAll(`${project.place.tree}/`, '')
      yield event
      if (event.event === 'exit') return
    }
    handedOver = false
    throw new Error("Ansible's supervisor ended unexpectedly; the work on the hosts may still be running")
  } finally {
    clearInterval(heartbeat)
    run.signal.removeEventListener('abort', stop)
    wire.close()
    // Otherwise the supervisor removes it, once it has stopped what is running.
    if (!handedOver) remove()
    await broker?.release(id)
  }
}

/** A run that has been stopped meanwhile gets none. */
async function answer(wire: Wire, coming: Promise<object>, signal: AbortSignal): Promise<void> {
  const given = await unlessAborted(coming, signal).catch((error: unknown) => ({ error: messageOf(error) }))
  if (!signal.aborted) wire.send({ answer: given })
}
