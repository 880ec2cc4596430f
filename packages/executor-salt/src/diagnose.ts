import { type Finding, messageOf } from '@exed/core'
import { SaltError } from './api.js'
import { type Master, newJid } from './master.js'

const FUNCTIONS = [
  'test.ping',
  'grains.items',
  'cmd.run_all',
  'state.apply',
  'state.high',
  'saltutil.find_job',
]
const RESTART = 'and restart salt-master and salt-api'

const finding = (level: 'warning' | 'failure', detail: string, remedy: string): Finding => ({
  level,
  subject: 'salt',
  detail,
  remedy,
})

/** Tries each kind of call that EXEd makes. What it publishes goes to a minion that does not exist. */
export async function diagnose(master: Master): Promise<Finding[]> {
  const { api, events, settings } = master
  const { url, username, eauth } = settings
  try {
    await api.login()
  } catch (error) {
    const remedy =
      error instanceof SaltError && error.kind === 'login'
        ? `correct [salt] username, password and eauth, or give ${username} an entry under external_auth: ${eauth} in the master's config`
        : "correct [salt] url, ca_file or password_file, or start salt-master and salt-api with rest_cherrypy in the master's config"
    return [finding('failure', messageOf(error), remedy)]
  }

  const findings: Finding[] = [
    { level: 'ok', subject: 'salt', detail: `logged in at ${url.href} as ${username}` },
  ]
  if (url.protocol === 'http:' && !/^(127\.|\[::1\]$|localhost$)/.test(url.hostname))
    findings.push(finding('warning', 'the password crosses the network in clear', 'use an https URL'))

  const nobody = [`exed-doctor-${newJid()}`]
  const trials: [client: string, right: string, trial: () => Promise<unknown>][] = [
    ['wheel', "'@wheel': [key.list_all]", () => api.ask({ client: 'wheel', fun: 'key.list_all' })],
    ['runner', "'@runner': [config.get]", () => api.runner('config.get', { key: 'nodegroups' })],
    ['runner', "'@runner': [cache.grains]", () => api.runner('cache.grains', { tgt: nobody[0] })],
    ['runner', "'@runner': [jobs.list_job]", () => master.returnsOf(newJid())],
    ...FUNCTIONS.map((fun): (typeof trials)[number] => [
      'local_async',
      fun,
      () => master.ask(newJid(), nobody, { fun }),
    ]),
    ['', 'the event stream', () => events.open()],
  ]
  const [disabled, denied] = [new Set<string>(), new Set<string>()]
  for (const [client, right, trial] of trials) {
    await trial().catch((error: unknown) => {
      const kind = error instanceof SaltError && error.kind
      if (kind === 'disabled') disabled.add(client)
      else if (kind === 'denied') denied.add(right)
      else findings.push(finding('failure', messageOf(error), 'see the logs of salt-master and salt-api'))
    })
  }
  if (disabled.size > 0) {
    const clients = [...disabled].join(', ')
    findings.push(
      finding(
        'failure',
        `salt-api has these clients turned off: ${clients}`,
        `add them to netapi_enable_clients in the master's config, ${RESTART}`,
      ),
    )
  }
  if (denied.size > 0)
    findings.push(
      finding(
        'failure',
        `${username} may not use: ${[...denied].join(', ')}`,
        `add them under external_auth in the master's config, ${RESTART}`,
      ),
    )
  return [...findings, ...(await cacheFindings(master))]
}

async function cacheFindings({ api }: Master): Promise<Finding[]> {
  const needs = {
    job_cache: 'a result is lost if the event stream drops',
    minion_data_cache: 'nodegroups that look at grains or pillar are empty',
  }
  const findings: Finding[] = []
  for (const [key, consequence] of Object.entries(needs)) {
    if ((await api.runner('config.get', { key }).catch(() => true)) === false)
      findings.push(
        finding('warning', `${key} is off, so ${consequence}`, `set ${key}: True in the master's config`),
      )
  }
  return findings
}
