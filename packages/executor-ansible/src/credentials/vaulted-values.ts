import { join } from 'node:path'
import { capture } from '@exed/core/programs'
import { PYTHON_DIRECTORY } from '../assets.js'
import { errorIn } from '../engine/complaints.js'
import type { Installation } from '../engine/installation.js'
import type { Project } from '../project/project.js'
import { secretsAmong } from './environment.js'

/** What the vaults among a project's files hold. Before 2.22 Ansible prints that as it is. */
export async function vaultedValues(
  project: Project,
  installation: Installation,
  signal: AbortSignal,
): Promise<string[]> {
  const { python, place, inventorySources, rolesPath } = installation
  const sources = project.inventory ?? inventorySources
  const paths = [
    project.place.tree ?? project.workdir,
    project.playbooks,
    ...rolesPath,
    ...sources.flatMap((source) => [source, join(source, '../group_vars'), join(source, '../host_vars')]),
  ]
  const settings = JSON.stringify({ paths, arguments: project.inventoryArguments() })
  const { code, stdout, stderr } = await capture(
    [python, join(PYTHON_DIRECTORY, 'main.py'), 'vaults', settings],
    place,
    { signal },
  )
  if (code !== 0)
    throw new Error(`its vaults cannot be read, and so could not be masked: ${errorIn(stderr).slice(-300)}`)
  return secretsAmong(JSON.parse(stdout.trim().split('\n').at(-1)!) as string[])
}
