import { createHash } from 'node:crypto'
import { hostname } from 'node:os'
import { resolve } from 'node:path'
import type { Config } from '@exed/config'
import { inLfs } from '@exed/core/lfs'
import type { UnpinnedFiles } from '@exed/core/work'
import { type CheckoutState, inspectCheckout, pointersIn, tagsOfCheckout } from '@exed/git'
import type { Sandboxes } from './sandboxes.js'
import { WorkdirDigest } from './workdir-digest.js'

/** The files of a project that follows no repository. They are the operator's own, so nothing is fetched into them. */
export class Workdir {
  /** The files that EXEd itself writes. */
  private readonly own: string[]
  private readonly digest: WorkdirDigest

  constructor(
    private readonly directory: string,
    { source, runner, auth, api: { pid_file }, log }: Config,
    private readonly sandboxes?: Sandboxes,
  ) {
    const own = [source.file, runner.data_dir, auth.tokens_file, pid_file, pid_file && `${pid_file}.start`]
    const logs = [log.error_log, log.access_log, log.audit_log]
    this.own = [...own, ...logs].flatMap((path) => (path ? resolve(path) : []))
    this.digest = new WorkdirDigest(directory, this.own)
  }

  async refusePointers(skips: (path: string) => boolean): Promise<void> {
    const pointers = await pointersIn(this.directory, await this.sandboxes?.forCheckout())
    const needed = pointers.filter((path) => !skips(path))
    if (needed.length === 0) return
    const remedy = 'run "git lfs pull" there, or list in lfs_skip what jobs do not need'
    throw new Error(`${inLfs(needed)}, and the workdir has only a pointer to the content; ${remedy}`)
  }

  async checkout(): Promise<CheckoutState | undefined> {
    return inspectCheckout(this.directory, this.own, await this.sandboxes?.forCheckout())
  }

  async tags(): Promise<string[]> {
    return tagsOfCheckout(this.directory, await this.sandboxes?.forCheckout())
  }

  async unpinnedFiles(checkout?: CheckoutState): Promise<UnpinnedFiles> {
    const copy = createHash('sha256').update(`${hostname()} ${this.directory}`).digest('base64url')
    const digest = await this.digest.of(checkout, await this.sandboxes?.forCheckout())
    return { digest, copy: copy.slice(0, 12) }
  }
}
