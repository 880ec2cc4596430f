import type { Schema } from '@exed/client/format'
import { capitalised } from '@exed/core/text'

/** Plain words for the API's fields. A plugin's options are called by their own names. */
const LABELS: Record<string, string> = {
  cmd: 'Command',
  partial: 'Only these tags',
  tags: 'Only these tags',
  skip_tags: 'Skip these tags',
  extra_vars: 'Variables',
  secret_vars: 'Secrets',
  args: 'Arguments',
  env: 'Environment',
  name: 'Service',
  graceful: 'Reload',
  enabled: 'Start at boot',
  filter: 'Only these facts',
  appname: 'Application',
  taskname: 'Label',
  query: 'Only report',
  check: 'Dry run',
  diff: 'Show diffs',
  forks: 'Hosts at once',
  timeout: 'Time limit',
  become: 'Use sudo',
  become_user: 'Run as user',
  become_password: 'Password for sudo',
  on_conflict: 'If a host is busy',
  notify: 'Tell these webhooks',
  pool: 'Pool of workers',
  run_at: 'Start at',
  override_freeze: 'Override a freeze, because',
  ref: 'Branch or tag',
}

export function labelOf(path: string, { title }: Schema = {}): string {
  const words = path.split('.').at(-1)!.replaceAll('_', ' ')
  return title ?? LABELS[path] ?? capitalised(words)
}
