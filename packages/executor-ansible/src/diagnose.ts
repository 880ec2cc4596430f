import { accessSync, constants, existsSync } from 'node:fs'
import { join } from 'node:path'
import { type Finding, messageOf } from '@exed/core'
import type { Engine } from './engine/engine.js'
import { AnsibleMissing, findProgram } from './engine/installation.js'
import type { Ansible } from './run/session.js'

export const NEWEST_TESTED = '2.22'

function isNewerThanTested(version: string): boolean {
  const release = /^\d+\.\d+/.exec(version)?.[0] ?? ''
  return release.localeCompare(NEWEST_TESTED, 'en', { numeric: true }) > 0
}

export async function diagnose({ project, engines }: Ansible): Promise<Finding[]> {
  let engine: Engine
  try {
    engine = await engines.current()
  } catch (error) {
    const remedy =
      error instanceof AnsibleMissing
        ? 'install ansible-core 2.14 or later, as with "apt-get install ansible-core"'
        : 'check [ansible] workdir, and that "ansible --version" works there'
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
    const remedy = `make sure that ${python} can import Ansible, or set [ansible] resident = false`
    note('warning', `the resident process cannot work: ${engine.plainBecause}`, remedy)
  }
  if (isNewerThanTested(version)) {
    const detail = `ansible-core ${version} is newer than ${NEWEST_TESTED}, the newest that this EXEd was tested with`
    note('warning', detail, `upgrade EXEd, or install ansible-core ${NEWEST_TESTED}`)
  }
  if (!findProgram('ssh')) note('warning', 'there is no ssh on the PATH', 'install the OpenSSH client')
  const deploy = join(project.playbooks, '_deploy.yml')
  if (!existsSync(deploy))
    note('warning', `${deploy} is missing, so /deploy fails`, 'run "exed init" to write one')
  for (const [key, file] of Object.entries({
    sshkey: project.sshkey,
    vault_password_file: project.vaultPasswordFile,
  })) {
    try {
      if (file) accessSync(file, constants.R_OK)
    } catch {
      note('failure', `cannot read ${file}`, `correct [ansible] ${key}, or the file's permissions`)
    }
  }
  return findings
}
