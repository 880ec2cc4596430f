import { examineDirectory } from '@exed/api'
import type { Config } from '@exed/config'
import type { Finding } from '@exed/core'
import { failure, granting } from './findings.js'

export async function* examineDirectories({ directories }: Config): AsyncGenerator<Finding> {
  for (const directory of directories) {
    for (const url of directory.urls) {
      yield await examineDirectory(directory, url).then(
        () => granting('ldap', url, directory),
        (error: unknown) => failure('ldap', error, `correct [ldap.${directory.name}], or see to ${url}`),
      )
    }
  }
}
