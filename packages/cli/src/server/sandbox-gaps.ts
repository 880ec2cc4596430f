import { type Config, historyFiles } from '@exed/config'
import { redisAddress, whyOpenToAll } from '@exed/store'

export interface Gap {
  why: string
  remedy: string
}

/** A sandbox sees neither its socket nor its key. */
async function isHistoryOpenToAll({ history: { database = 'off' } }: Config): Promise<boolean> {
  if (database === 'off' || historyFiles(database).length > 0) return false
  return (await import('@exed/history')).takesNoPassword(database)
}

/** A sandbox shares the network. These would let its code out that way. */
export async function sandboxGaps(config: Config, hasApi: boolean): Promise<Gap[]> {
  const project = config.projects.find(({ sandbox }) => sandbox)
  if (!project) return []
  const undone = (cause: string) => `${cause}, which would undo the sandbox of [${project.section}]`
  const redis = await whyOpenToAll(redisAddress(config.runner))
  const remedy = 'give it a password, or use its unix socket'
  return [
    ...(hasApi && !config.isGuarded
      ? [{ why: undone('the API asks for no tokens'), remedy: 'set [auth] tokens_file' }]
      : []),
    ...(redis ? [{ why: undone(redis), remedy }] : []),
    ...((await isHistoryOpenToAll(config))
      ? [{ why: undone('the history database lets in those who lack its password'), remedy }]
      : []),
  ]
}
