import { globToRegExp, type ProjectGit } from '@exed/core'
import { Access } from '@exed/git'
import type { ProjectConfig } from '@exed/config'

/** What a project's section says of all the repositories that are fetched for it. */
export class GitPolicy implements ProjectGit {
  readonly access: Access
  readonly withLogins: ProjectGit['withLogins']
  private readonly skipped: RegExp[]
  private readonly startedAt = Date.now()
  private syncedAt = 0

  constructor(private readonly config: ProjectConfig) {
    const {
      repository,
      repository_key: key,
      repository_login_file: loginFile,
      deploy_keys: deployKeys,
      lfs_skip,
    } = config
    this.access = new Access({ repository, key, loginFile, deployKeys })
    this.withLogins = this.access.with.bind(this.access)
    this.skipped = lfs_skip.map((pattern) => globToRegExp(pattern))
  }

  noteSync(): void {
    this.syncedAt = Date.now()
  }

  lastSync(): number {
    return this.syncedAt
  }

  staleBefore(): number {
    const intervalMs = this.config.sync_interval * 1000
    return Math.max(this.syncedAt, intervalMs > 0 ? Date.now() - intervalMs : this.startedAt)
  }

  skipsLfs(path: string): boolean {
    return this.skipped.some((pattern) => pattern.test(path))
  }
}
