import type { Config } from '@exed/config'
import type { Archive } from '@exed/store'

/** The history database, if the config names one. Only then is its driver loaded. */
export async function archiveOf({ history: { database } }: Config): Promise<Archive | undefined> {
  if (database === undefined || database === 'off') return undefined
  return (await import('@exed/history')).openArchive(database)
}
