import type { Config } from '@exed/config'
import { type Logger, messageOf } from '@exed/core'
import { reload, type ReloadChecks, type Runtime } from '@exed/runtime'
import type { AuditEvent } from '@exed/store'
import { presencesIn, type ReloadOutcome, removePresence, writePresence } from './presence.js'

export interface Reloadable {
  runtime: Runtime
  checks: ReloadChecks
  record?(event: AuditEvent): void
}

/** Reloads one at a time. One that is asked for during the start waits for its end. */
export class Reloading {
  /** To be called once the server is running. */
  ready!: (server: Reloadable) => void
  private last = new Promise<Reloadable>((resolve) => (this.ready = resolve))
  private isClosed = false
  private readonly atStart: Config['source']

  constructor(
    private readonly role: string,
    private readonly config: Config,
    private readonly log: Logger,
  ) {
    this.atStart = config.source
    this.note()
  }

  ask(): void {
    this.last = this.last.then(async (server) => {
      if (!this.isClosed) this.note(await this.attempt(server))
      return server
    })
  }

  close(): void {
    this.isClosed = true
    this.tryTo(() => removePresence(this.config.runner.data_dir))
  }

  private async attempt(server: Reloadable): Promise<ReloadOutcome> {
    const { log } = this
    const at = Date.now()
    const record = (outcome: string, message: string) =>
      server.record?.({ actor: 'exed', action: 'reload', outcome, message })
    try {
      const reloaded = await reload(server.runtime, this.atStart, server.checks)
      const { changed, needsRestart, warnings } = reloaded
      const sections = changed.map((section) => `[${section}]`).join(', ')
      for (const warning of warnings) log.warn(warning)
      if (needsRestart.length > 0) log.warn(`these take effect only at a restart: ${needsRestart.join(', ')}`)
      log.info(`the config was reloaded: ${sections || 'nothing'} changed`)
      if (sections) record('done', sections)
      return { at, ...reloaded }
    } catch (error) {
      log.error(`the config was not reloaded, and all stays as it was: ${messageOf(error)}`)
      // The reason may quote the file, which an admin of one project may not read.
      record('failed', 'the log says why')
      return { at, error: messageOf(error) }
    }
  }

  private note(outcome?: ReloadOutcome): void {
    const { data_dir } = this.config.runner
    if (this.isClosed) return
    this.tryTo(() => {
      writePresence(data_dir, { role: this.role, conf: this.atStart.file, reload: outcome })
      if (!outcome) presencesIn(data_dir)
    })
  }

  /** A server may have no directory to write in, and SIGHUP works without one. */
  private tryTo(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.log.debug(`"exed reload" will not find this process: ${messageOf(error)}`)
    }
  }
}
