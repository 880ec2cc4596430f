import { messageOf, type SshRoute } from '@exed/core'
import { type FileOp, type LinkPool, TRUST_MS } from '@exed/link'

const PATIENCE_MS = 30_000

interface Tidying {
  /** Each removal that is under way, and the address of its host. */
  underWay: Map<Promise<void>, string | undefined>
  warnings: string[]
}

/** Removes the temporary directories of steps that have ended. A failure is only a warning, as in Ansible. */
export class Tidier {
  private readonly runs = new Map<string, Tidying>()

  constructor(private readonly pool: LinkPool) {}

  start(run: string, route: SshRoute, fileOp: FileOp, step: string): void {
    const tidying: Tidying = this.runs.get(run) ?? { underWay: new Map(), warnings: [] }
    this.runs.set(run, tidying)
    const removal = this.remove(run, route, fileOp).then((why) => {
      tidying.underWay.delete(removal)
      if (why) tidying.warnings.push(`Error deleting remote temporary files of ${step} (${why})`)
    })
    tidying.underWay.set(removal, route.argv.at(-1))
  }

  /** Resolves once nothing is being removed on that host. */
  async settled(run: string, route: SshRoute): Promise<void> {
    const removals = [...(this.runs.get(run)?.underWay ?? [])]
    await Promise.all(removals.flatMap(([removal, host]) => (host === route.argv.at(-1) ? [removal] : [])))
  }

  /** The run's warnings. */
  async end(run: string): Promise<string[]> {
    const tidying = this.runs.get(run)
    this.runs.delete(run)
    if (!tidying) return []
    await Promise.all(tidying.underWay.keys())
    return tidying.warnings
  }

  /** Why it failed, if it did. */
  private async remove(
    owner: string,
    route: SshRoute,
    fileOp: FileOp,
    retries = 1,
  ): Promise<string | undefined> {
    try {
      const signal = AbortSignal.timeout(PATIENCE_MS)
      const outcome = await this.pool.runFileOps(route, { list: [fileOp] }, signal, {
        owner,
        trustMs: TRUST_MS,
      })
      if (outcome.type === 'lost' && retries > 0) return await this.remove(owner, route, fileOp, retries - 1)
      if (outcome.type === 'refused' && outcome.fileOp) return `rc: ${outcome.fileOp.code}`
      return 'why' in outcome ? outcome.why : undefined
    } catch (error) {
      return messageOf(error)
    }
  }
}
