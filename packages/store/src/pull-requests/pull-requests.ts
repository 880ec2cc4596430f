import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import type { Replication } from '../redis/replication.js'
import { chunks, unlessDamaged } from '../redis/replies.js'

/** A pull request at one commit, as its forge has told of it. */
export interface Proposal {
  repository: string
  number: number
  commit: string
  branch: string
  isFromFork: boolean
  /** By the forge's clock, in Unix milliseconds. */
  updatedAt: number
}

/** It has a job, or a reason why not. */
export interface PlanOf extends Proposal {
  id: string
  jid?: string
  refusal?: string
}

/** What the forge shows. */
export interface Told {
  /** By the id of a plan. */
  statuses: Record<string, string>
  commentId?: number
  comment?: string
  failures: number
}

export interface PullRequestRecord {
  id: string
  /** The latest comes last. */
  plans: PlanOf[]
  latest: string
  /** The ids of its last few plans, finished or not. */
  planned: string[]
  /** Changes whenever a plan is added. */
  turn: string
  told: Told
  /** When it was last closed, by the forge's clock, or 0. */
  closedAt: number
}

export const pullRequestId = (hook: string, { repository, number }: Proposal) =>
  `${hook} ${repository} ${number}`

/** The plans of pull requests, kept until their forges have been told how they ended. */
export class PullRequests {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
  ) {}

  async read(id: string): Promise<PullRequestRecord> {
    return recordOf(id, await this.connection.use((redis) => redis.hgetall(key.pullRequest(id))))
  }

  async add(hook: string, plan: PlanOf): Promise<void> {
    await this.replication.ifPossible('pull-requests/add', [
      hook,
      pullRequestId(hook, plan),
      plan.id,
      JSON.stringify(plan),
    ])
  }

  async noteClosed(id: string, at: number): Promise<void> {
    await this.replication.ifPossible('pull-requests/close', [id, at])
  }

  /** One that is due, which no other owner gets for `holdMs`. */
  async take(hook: string, owner: string, holdMs: number): Promise<PullRequestRecord | undefined> {
    const reply = await this.connection.script<[string, string[]] | null>('pull-requests/take', [
      hook,
      owner,
      holdMs,
    ])
    return reply
      ? recordOf(reply[0], Object.fromEntries(chunks(reply[1], 2)) as Record<string, string>)
      : undefined
  }

  /** False if it is no longer that owner's. */
  async hold(id: string, owner: string, holdMs: number): Promise<boolean> {
    return (await this.connection.script('pull-requests/hold', [id, owner, holdMs])) === 1
  }

  /** `finished` are the plans of which there is no more to tell. */
  async settle(
    hook: string,
    owner: string,
    { id, turn, told }: PullRequestRecord,
    finished: string[],
    againMs?: number,
  ) {
    const args = [hook, id, owner, turn, JSON.stringify(told), againMs ?? '', ...finished]
    await this.connection.script('pull-requests/settle', args)
  }
}

function recordOf(
  id: string,
  { latest = '', planned = '', turn = '', closed = '0', told, ...fields }: Record<string, string>,
): PullRequestRecord {
  const plans = Object.values(fields).flatMap((json) => unlessDamaged(() => JSON.parse(json) as PlanOf) ?? [])
  return {
    id,
    latest,
    turn,
    closedAt: Number(closed),
    planned: planned.split(' '),
    plans: plans.toSorted((a, b) => Number(a.id === latest) - Number(b.id === latest)),
    told: (told && unlessDamaged(() => JSON.parse(told) as Told)) || { statuses: {}, failures: 0 },
  }
}
