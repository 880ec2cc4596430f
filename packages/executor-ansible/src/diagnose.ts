import { type Finding, messageOf } from '@exed/core'
import { ANSWER_LIFE_MS } from './credentials/credentials.js'
import { BadAnsiblePath } from './engine/ansible-path.js'
import { vaultOddities } from './credentials/vault-files.js'
import type { Engine } from './engine/engine.js'
import { AnsibleMissing, findProgram } from './engine/installation.js'
import { hiddenPlaybooks } from './project/catalogue.js'
import { exists } from './project/fingerprint.js'
import type { Ansible } from './run/session.js'

export const NEWEST_TESTED = '2.22'

function isNewerThanTested(version: string): boolean {
  const release = /^\d+\.\d+/.exec(version)?.[0] ?? ''
  return release.localeCompare(NEWEST_TESTED, 'en', { numeric: true }) > 0
}

export async function diagnose(ansible: Ansible): Promise<Finding[]> {
  return [...(await diagnoseInstallation(ansible)), ...(await diagnoseCredentials(ansible))]
}

async function diagnoseInstallation({ project, engines, requirements }: Ansible): Promise<Finding[]> {
  let engine: Engine
  try {
    engine = await engines.current()
  } catch (error) {
    const remedy =
      error instanceof AnsibleMissing
        ? 'install ansible-core 2.14 or later, as with "apt-get install ansible-core"'
        : `check ${project.section} ${error instanceof BadAnsiblePath ? 'ansible_path' : 'workdir'}, and that "ansible --version" works there`
    return [{ level: 'failure', subject: 'ansible', detail: messageOf(error), remedy }]
  }

  ;(await engine.fork())?.close()
  const { version, python } = engine.installation
  const mode = engine.plainBecause ? 'by its plain commands' : 'resident'
  const findings: Finding[] = [
    { level: 'ok', subject: 'ansible', detail: `ansible-core ${version}, ${mode}` },
  ]
  const note = (level: 'warning' | 'failure', detail: string, remedy: string) =>
    findings.push({ level, subject: 'ansible', detail, remedy })

  if (engine.plainBecause && project.settings.resident) {
    const remedy = `make sure that ${python} can import Ansible, or set ${project.section} resident = false`
    note('warning', `the resident process cannot work: ${engine.plainBecause}`, remedy)
  }
  if (isNewerThanTested(version)) {
    const detail = `ansible-core ${version} is newer than ${NEWEST_TESTED}, the newest that this EXEd was tested with`
    note('warning', detail, `upgrade EXEd, or install ansible-core ${NEWEST_TESTED}`)
  }
  if (!exists(project.playbooks))
    note(
      'failure',
      `the directory ${project.playbooks} does not exist`,
      `correct ${project.section} playbooks`,
    )
  const hidden = hiddenPlaybooks(project)
  if (hidden.length > 0) {
    const detail = `only what is in playbooks/ can be run, and so not ${hidden.join(', ')}`
    note('warning', detail, `set ${project.section} playbooks = . to run those too`)
  }
  for (const path of engine.installation.unseenPaths.filter(exists))
    note(
      'warning',
      `Ansible looks in ${path}, which the sandbox does not show`,
      `add it to ${project.section} sandbox_read if the project needs it`,
    )
  if (!findProgram('ssh')) note('warning', 'there is no ssh on the PATH', 'install the OpenSSH client')
  await requirements.ready(true)
  if (requirements.error)
    note('failure', requirements.error, `correct that file, or set ${project.section} requirements = none`)
  else if (requirements.directory)
    findings.push({ level: 'ok', subject: 'ansible', detail: 'its requirements are installed' })
  return findings
}

export async function diagnoseCredentials({ project, credentials }: Ansible): Promise<Finding[]> {
  const findings: Finding[] = []
  const fail = (key: string) => (error: unknown) => {
    const remedy = `correct ${project.section} ${key}, or the file and its permissions`
    findings.push({ level: 'failure', subject: 'ansible', detail: `cannot read ${messageOf(error)}`, remedy })
  }
  for (const credential of credentials.all()) await credentials.read(credential).catch(fail(credential.key))
  if (findings.length === 0) await credentials.login(ANSWER_LIFE_MS).catch(fail('credentials'))
  const remedy =
    'unless the vault was made with this very file, save just the password, as UTF-8 with no mark'
  for (const detail of vaultOddities(project))
    findings.push({ level: 'warning', subject: 'ansible', detail, remedy })
  return findings
}
