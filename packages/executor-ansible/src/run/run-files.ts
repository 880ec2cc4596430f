import { join } from 'node:path'

/** What the supervisor is to put into a run's private directory, by the paths from there. */
export class RunFiles {
  readonly files: Record<string, { text: string; mode: number }> = {}
  readonly links: Record<string, string> = {}

  constructor(readonly directory: string) {}

  /** Returns its path. */
  add(name: string, text: string, mode = 0o600): string {
    this.files[name] = { text, mode }
    return join(this.directory, name)
  }
}
