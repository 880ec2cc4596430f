import { inputsSchema } from '@exed/client/format'
import { type Finding, plural } from '@exed/core'
import type { Project, Workspace } from '@exed/projects'
import { listRunbooks } from '@exed/runbooks'
import type { Runtime } from '@exed/runtime'
import { failure, ok, warning } from './findings.js'
import { adviseSandbox, proveSandbox } from './sandbox.js'

async function examineRunbooks(runtime: Runtime, project: Project, workspace: Workspace): Promise<Finding[]> {
  const runbooks = await listRunbooks(runtime, project, workspace)
  const findings = runbooks.flatMap(({ error }) =>
    error ? failure('runbooks', error, 'correct the file') : [],
  )
  for (const { name, runbook, inputs } of runtime.config.hooks.filter(
    (hook) => hook.project === project.name,
  )) {
    const found = runbooks.find((other) => other.name === runbook)
    const problem = (what: string) => findings.push(failure('hooks', what, `correct [hook.${name}]`))
    if (runbook && !found) problem(`there is no runbook "${runbook}"`)
    if (!found?.inputs) continue
    const { properties, required } = inputsSchema(found)
    for (const [input] of inputs)
      if (!Object.hasOwn(properties, input)) problem(`${found.name} has no input "${input}"`)
    for (const input of required)
      if (!inputs.some(([given]) => given === input)) problem(`${found.name} needs input.${input}`)
  }
  return findings.length > 0 || runbooks.length === 0
    ? findings
    : [ok('runbooks', plural(runbooks.length, 'runbook'))]
}

export async function examineProject(runtime: Runtime, project: Project): Promise<Finding[]> {
  const hasOthers = runtime.projects.all.length > 1
  const { follower, config } = project
  const findings = adviseSandbox(runtime, project)
  await follower?.sync()
  const { ref, commit, local_changes, error } = await project.view()
  // The commit was fetched, so the cause is one of those that the error names.
  const remedy = error?.includes(' is not usable: ')
    ? 'correct what it names'
    : `check repository, ref and repository_key in [${config.section}]`
  if (error) findings.push(failure('git', error, remedy))
  if (commit)
    findings.push(
      ok(
        'git',
        `${ref ?? 'no branch'} at ${commit.slice(0, 12)}${local_changes ? ', with local changes' : ''}`,
      ),
    )
  if (follower && !commit) {
    const proving = project.sandboxes?.withoutFiles((sandbox) => proveSandbox(runtime, sandbox))
    if (proving)
      findings.push(
        await proving.catch((cause: unknown) => failure('sandbox', cause, 'correct what it names')),
      )
    if (!error)
      findings.push(
        warning(
          'project',
          'its files come with each job, so its Ansible and credentials are not checked',
          'run a ping job in its pool',
        ),
      )
    return findings
  }
  await project
    .refusePointers()
    .catch((cause: unknown) =>
      findings.push(failure('git', cause, `pull them, or set [${config.section}] lfs_skip`)),
    )

  async function examineFiles(workspace: Workspace): Promise<void> {
    const { executors, sandbox } = workspace
    if (sandbox) findings.push(await proveSandbox(runtime, sandbox))
    for (const { executor } of executors.all) findings.push(...((await executor.diagnose?.()) ?? []))
    const provider = executors.all[0]!.name
    const remedy =
      provider === 'ansible'
        ? `correct the inventory, or name another in [${config.section}] inventory`
        : `see what is said of ${provider} above`
    findings.push(
      await executors.inventory.match('all').then(
        ({ length }) =>
          length > 0 || (project.isDefault && hasOthers)
            ? ok('inventory', plural(length, 'host'))
            : warning('inventory', 'it has no hosts', 'add your hosts to it'),
        (cause: unknown) => failure('inventory', cause, remedy),
      ),
      ...(await examineRunbooks(runtime, project, workspace)),
    )
  }
  await project
    .use(examineFiles)
    .catch((cause: unknown) => findings.push(failure('project', cause, `correct [${config.section}]`)))
  await project.close()
  return findings
}
