import { randomUUID } from 'node:crypto'
import { DEFAULT_PROJECT } from '@exed/core'
import type { Audience } from '../notices/audience.js'
import { encodeAudience, encodeRequest, requiredBy } from '../versions/index.js'
import type { JobSpec } from './spec.js'

/** For a script: a job that a schedule or a hook could not make. To notices and metrics it is that job, failed. */
export function unmadeJob(spec: JobSpec, error: string, audience?: Audience): string {
  return JSON.stringify({
    jid: randomUUID(),
    spec: JSON.stringify(encodeRequest(spec, requiredBy(spec))),
    operate: spec.operate,
    project: spec.project ?? DEFAULT_PROJECT,
    // Lua's JSON refuses half of a surrogate pair, which a message that was cut short may end in.
    error: Buffer.from(error).toString(),
    hooks: encodeAudience(spec, audience),
  })
}
