import type { NamedCredential, ProjectConfig } from '@exed/config'
import { makeScratch } from '@exed/core/scratch'
import { unlessAborted } from '@exed/core/service'
import { Tree } from '@exed/git'
import { type ExecutorPlan, Executors } from '@exed/plugins'
import type { Logger } from 'pino'
import type { Concealed } from './concealed.js'
import type { Follower } from './follower.js'
import type { GitPolicy } from './git-policy.js'
import { openCredentials } from './named-credentials.js'
import type { Sandboxes } from './sandboxes.js'
import type { Surroundings } from './surroundings.js'
import { closeWorkspace, type Workspace } from './workspaces.js'

/** What a job with named credentials does not share with the project's other jobs. */
export interface JobsOwn {
  credentials: NamedCredential[]
  concealed: Concealed
}

interface Owner {
  config: ProjectConfig
  plan: ExecutorPlan
  concealed: Concealed
  git: GitPolicy
  follower?: Follower
  sandboxes?: Sandboxes
}

interface Opening {
  /** The project's mirror has to have it. */
  commit?: string
  job?: JobsOwn
  /** Those of the project's other workspaces. */
  openCommits: () => (string | undefined)[]
  surroundings: Surroundings
  log: Logger
}

/** Checks out the files, encloses them, and makes their executors. Leaves nothing behind if it fails. */
export async function openWorkspace(owner: Owner, opening: Opening): Promise<Workspace> {
  const { config, follower } = owner
  const { commit, job, surroundings, log } = opening
  const { concealed } = job ?? owner
  const { runner } = surroundings.config
  const tree = follower && (await Tree.checkOut(follower.mirror, commit!, follower.trees))
  let executors: Executors | undefined
  let sandbox: Workspace['sandbox']
  let hideout: string | undefined
  try {
    const isFollowed = () => follower?.state.commit === commit
    const enclosed = await owner.sandboxes?.forWorkspace(
      tree && { commit: commit!, tree, mirror: follower.mirror, isFollowed },
      opening.openCommits(),
    )
    sandbox = enclosed?.sandbox
    const credentials =
      job &&
      (await openCredentials(job.credentials, {
        directory: (hideout = makeScratch(sandbox)),
        isSandboxed: sandbox !== undefined,
        concealed,
      }))
    const project = {
      name: config.name,
      commit,
      tree: tree?.path,
      repositoryKey: config.repository_key,
      dataDirectory: runner.data_dir,
      git: owner.git,
      ...enclosed,
    }
    executors = await Executors.create(owner.plan, (plugin) => ({
      project,
      credentials,
      conceal: concealed.conceal,
      log: concealed.logger(log.child({ plugin })),
      section: (section, keys) => surroundings.source.section(section, keys),
      concurrency: runner.concurrency,
      concurrencyIsSet: runner.concurrencyIsSet,
    }))
    if (tree) await unlessAborted(executors.prepare(), surroundings.closing)
    if (surroundings.serving && !job) executors.start()
    return { executors, commit, tree, sandbox, hideout }
  } catch (error) {
    await closeWorkspace({ executors, hideout, sandbox, tree })
    throw error
  }
}
