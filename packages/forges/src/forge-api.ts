// Commit statuses and comments, in the words of each kind of forge.
import type { Forge } from '@exed/config'
import type { Proposal } from '@exed/store'
import { ForgeError, type ForgeHttp } from './http.js'

const [PAGE, MOST_PAGES] = [100, 30]
const LONGEST_DESCRIPTION = 140

export interface CommitStatus {
  state: 'pending' | 'success' | 'failure' | 'error'
  description: string
}

const IN_GITLAB = { pending: 'pending', success: 'success', failure: 'failed', error: 'canceled' }

export class ForgeApi {
  private readonly isGitLab: boolean

  constructor(
    private readonly forge: Forge,
    private readonly http: ForgeHttp,
  ) {
    this.isGitLab = forge.kind === 'gitlab'
  }

  async setStatus(proposal: Proposal, name: string, { state, description }: CommitStatus, link?: string) {
    const path = `${this.homeOf(proposal)}/statuses/${proposal.commit}`
    const common = { description: description.slice(0, LONGEST_DESCRIPTION), target_url: link }
    if (!this.isGitLab) return this.http.call<void>('POST', path, { ...common, state, context: name })
    // GitLab looks for the commit on a branch, and a fork's is on none here.
    const ref = proposal.isFromFork ? `refs/merge-requests/${proposal.number}/head` : proposal.branch
    await this.http
      .call('POST', path, { ...common, state: IN_GITLAB[state], name, ref })
      .catch((error: unknown) => {
        // It refuses a state that the commit has already.
        if (!(error instanceof ForgeError && /Cannot transition status/.test(error.message))) throw error
      })
  }

  /** The first that has the mark. Nobody knows that before EXEd has written it, so a later one is a copy. */
  async findComment(proposal: Proposal, mark: string): Promise<number | undefined> {
    const order = this.isGitLab ? '&order_by=created_at&sort=asc' : ''
    for (let page = 1; page <= MOST_PAGES; page++) {
      const path = `${this.commentsOf(proposal)}?per_page=${PAGE}&page=${page}${order}`
      const comments = await this.http.call<{ id: number; body?: string }[]>('GET', path)
      const own = comments.find(({ body }) => body?.startsWith(mark))
      // Gitea gives all at once.
      if (own || comments.length < PAGE || this.forge.kind === 'gitea') return own?.id
    }
    return undefined
  }

  async addComment(proposal: Proposal, body: string): Promise<number> {
    return (await this.http.call<{ id: number }>('POST', this.commentsOf(proposal), { body })).id
  }

  /** False if somebody has deleted it. */
  async editComment(proposal: Proposal, id: number, body: string): Promise<boolean> {
    const editing = this.isGitLab
      ? this.http.call('PUT', `${this.commentsOf(proposal)}/${id}`, { body })
      : this.http.call('PATCH', `${this.homeOf(proposal)}/issues/comments/${id}`, { body })
    return editing.then(
      () => true,
      (error: unknown) => {
        if (error instanceof ForgeError && error.status === 404) return false
        throw error
      },
    )
  }

  private homeOf({ repository }: Proposal): string {
    return this.isGitLab ? `/projects/${encodeURIComponent(repository)}` : `/repos/${repository}`
  }

  private commentsOf(proposal: Proposal): string {
    const { number } = proposal
    return (
      this.homeOf(proposal) +
      (this.isGitLab ? `/merge_requests/${number}/notes` : `/issues/${number}/comments`)
    )
  }
}
