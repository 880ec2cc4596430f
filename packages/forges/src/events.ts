// What a forge's delivery says of a pull request. It loads nothing else of this package.
import type { Forge } from '@exed/config'
import { ExedError, isContainer } from '@exed/core'
import type { Proposal } from '@exed/store'

export interface PullRequestEvent extends Proposal {
  isClosed: boolean
  /** Where the repository shows its commit, even if that is from a fork. */
  ref: string
}

const at = (value: unknown, ...keys: string[]): unknown =>
  keys.reduce((inner, key) => (isContainer(inner) ? inner[key] : undefined), value)

/** Undefined if it is about something else, or about a change that leaves the code as it is. */
export function readEvent({ kind }: Forge, payload: unknown): PullRequestEvent | undefined {
  const fields = kind === 'gitlab' ? ofGitLab(payload) : ofGitHub(payload)
  if (!fields) return undefined
  const { repository, number, commit, branch, source, target, updated, isClosed } = fields
  const isSound =
    typeof repository === 'string' &&
    /^[\w.-]+(\/[\w.-]+)*$/.test(repository) &&
    !/(^|\/)\.\.?(\/|$)/.test(repository) &&
    Number.isSafeInteger(number) &&
    typeof commit === 'string' &&
    /^([\da-f]{40}|[\da-f]{64})$/.test(commit) &&
    typeof branch === 'string'
  if (!isSound) throw new ExedError('bad_parameter', `it is not a pull request as ${kind} sends one`)
  return {
    repository,
    number: number as number,
    commit,
    branch,
    // A fork that has been deleted is no longer named.
    isFromFork: source === undefined || source === null || source !== target,
    updatedAt: Date.parse(String(updated)) || 0,
    isClosed,
    ref: `refs/${kind === 'gitlab' ? 'merge-requests' : 'pull'}/${number as number}/head`,
  }
}

/** Gitea's has the same form. */
function ofGitHub(payload: unknown) {
  const [action, pull] = [String(at(payload, 'action')), at(payload, 'pull_request')]
  if (!pull || !/^(opened|reopened|synchronized?|closed)$/.test(action)) return undefined
  return {
    repository: at(payload, 'repository', 'full_name'),
    number: at(pull, 'number') ?? at(payload, 'number'),
    commit: at(pull, 'head', 'sha'),
    branch: at(pull, 'head', 'ref'),
    source: at(pull, 'head', 'repo', 'full_name'),
    target: at(payload, 'repository', 'full_name'),
    updated: at(pull, 'updated_at'),
    isClosed: action === 'closed',
  }
}

function ofGitLab(payload: unknown) {
  const merge = at(payload, 'object_attributes')
  const action = String(at(merge, 'action'))
  // An update has the old commit only if there is a new one.
  const matters = /^(open|reopen|close|merge)$/.test(action) || (action === 'update' && at(merge, 'oldrev'))
  if (at(payload, 'object_kind') !== 'merge_request' || !matters) return undefined
  return {
    repository: at(payload, 'project', 'path_with_namespace'),
    number: at(merge, 'iid'),
    commit: at(merge, 'last_commit', 'id'),
    branch: at(merge, 'source_branch'),
    source: at(merge, 'source_project_id'),
    target: at(merge, 'target_project_id'),
    updated: at(merge, 'updated_at'),
    isClosed: action === 'close' || action === 'merge',
  }
}
