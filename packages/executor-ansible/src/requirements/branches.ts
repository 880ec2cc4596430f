import { messageOf, redactUrls } from '@exed/core'
import { capture } from '@exed/core/programs'
import pMap from 'p-map'
import type { Project } from '../project/project.js'
import { withGitLogins } from './logins.js'
import type { Branch } from './origins.js'

/** A job may be waiting. */
const TIMEOUT_MS = 10_000
const AT_ONCE = 8

/** Whether any has moved or gone. Throws if a repository does not answer, unless another has moved. */
export async function haveMoved(
  branches: Branch[],
  project: Project,
  base: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<boolean> {
  let hasMoved = false
  let failure: Error | undefined
  await withGitLogins(project, { env: base }, (place) =>
    pMap(
      branches,
      async ({ url, ref, commit }) => {
        if (hasMoved || failure) return
        const { code, stdout, stderr } = await capture(
          ['git', 'ls-remote', '--', url, ref],
          { ...place, cwd: '/' },
          { timeoutMs: TIMEOUT_MS, signal, mayStall: true },
        ).catch((error: unknown) => ({ code: null, stdout: '', stderr: messageOf(error) }))
        if (code === 0) hasMoved ||= !stdout.split('\n').includes(`${commit}\t${ref}`)
        else
          failure = new Error(
            redactUrls(`${url} cannot be asked for changes: ${stderr.trim().split('\n')[0]}`),
          )
      },
      { concurrency: AT_ONCE },
    ),
  )
  if (failure && !hasMoved) throw failure
  return hasMoved
}
