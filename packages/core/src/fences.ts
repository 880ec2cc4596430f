// Keeps EXEd from following a sandboxed project's links to what that project may not see. It is no part of the SDK.
import { readlinkSync, realpathSync } from 'node:fs'

/** Tells whether a path, as it is spelled, is among one project's own. */
export type Fence = (path: string) => boolean

const fences = new Set<Fence>()

/** From now on, a path within the fence has to lead to a place within it. Returns the function that takes it down. */
export function erect(fence: Fence): () => void {
  fences.add(fence)
  return () => void fences.delete(fence)
}

export const isFenced = (path: string) => [...fences].some((fence) => fence(path))

/** With the descriptor at which the path is open, a link that is changed meanwhile does not matter. */
export function leadsOut(path: string, descriptor?: number): boolean {
  let real: string | undefined
  try {
    for (const fence of fences) {
      if (!fence(path)) continue
      real ??=
        descriptor === undefined ? realpathSync.native(path) : readlinkSync(`/proc/self/fd/${descriptor}`)
      if (!fence(real.replace(/ \(deleted\)$/, ''))) return true
    }
    return false
  } catch {
    // What leads nowhere cannot be read anyway.
    return descriptor !== undefined
  }
}

export const LEADS_OUT = 'a link that leads out of the project, which its sandbox forbids'

export function refuseLinkOut(path: string, descriptor?: number): void {
  if (leadsOut(path, descriptor)) throw new Error(`it is behind ${LEADS_OUT}`)
}
