// What a request of format 3 can have. Every release since has all of it, so it needs no mention. Never add to this.

const FOR_ALL =
  'targets project ref become_password on_conflict notify pool slices timeout executor become become_user'
const FOR_PLAYS = 'check diff verbosity forks start_at_task force_handlers extra_vars secret_vars'

const FIELDS = {
  ping: 'check',
  facter: 'check filter',
  service: 'check diff name state graceful enabled',
  execute: 'cmd env secret_vars',
  deploy: `${FOR_PLAYS} role partial`,
  module: 'check diff module args secret_vars',
  playbook: `${FOR_PLAYS} playbook tags skip_tags`,
  task: 'check tasktype taskname taskopts secret_vars query',
  release: 'check appname apptype revision rollback extra_opts secret_vars',
  runbook: 'check diff runbook inputs requests',
}

export const FORMAT_3_FEATURES = new Set(
  Object.entries(FIELDS).flatMap(([operate, fields]) => [
    operate,
    ...`${FOR_ALL} ${fields}`.split(' ').map((field) => `${operate}.${field}`),
  ]),
)

/** The fields of `JobSpec` that a worker of format 3 reads, or passes over without harm. */
export type Format3Field =
  | ('operate' | 'project' | 'ref' | 'commit' | 'hosts' | 'params' | 'options' | 'reach' | 'secretAt')
  | (
      | 'actor'
      | 'identities'
      | 'pool'
      | 'fleet'
      | 'onConflict'
      | 'slices'
      | 'retryOf'
      | 'partOf'
      | 'stepTargets'
    )
  | ('ofPlan' | 'plan' | 'checkout' | 'schedule' | 'series' | 'notify' | 'ip' | 'reqId' | 'sealed' | 'exact')
  | 'warnings'
