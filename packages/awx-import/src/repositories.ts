// Where a project of AWX has its files, and how git logs in there.
import { decodeUrlPart } from '@exed/core'
import { inputsOf } from './credentials/credentials.js'
import { labelOf, once, toFill } from './estate.js'
import type { Project } from './export/schema.js'
import { md } from './report.js'
import { iniValue } from './text/ini.js'

interface Repository {
  repository?: string
  repository_key?: string
  repository_login_file?: string
  /** In place of the others. */
  workdir?: string
}

export const repositoryOf = once((estate, project: Project): Repository => {
  const [entry, name] = [estate.entry(project), estate.nameOf('repository', project)]
  const url = project.scm_url?.trim() ?? ''
  if (project.scm_type !== 'git' || !/^[^-]/.test(url) || iniValue(url) === undefined) {
    const workdir = `projects/${name}`
    estate.files.set(`${workdir}/README.txt`, {
      text: 'Copy the files of this project of AWX into this directory.\n',
    })
    entry.differs(`It has no git repository that EXEd could follow. Copy its files into \`${workdir}/\`.`)
    return { workdir }
  }

  const [, scheme, user, password, rest] = /^(https?:\/\/)(?:([^/:]*)(?::([^/]*))?@)?(.*)$/i.exec(url) ?? []
  const credential = estate.find('credentials', project.credential)
  const inputs = (credential ? inputsOf(estate, credential) : {}) as Record<string, string | undefined>
  const made: Repository = {
    repository: scheme ? scheme + rest! : url.replace(/^(ssh:\/\/[^/:@]*):[^/]*@/i, '$1@'),
  }
  // A name alone in a URL may be a token.
  if (scheme && (inputs.password ?? user)) {
    const inUrl = password?.includes('encrypted')
      ? toFill('password')
      : decodeUrlPart(password ?? 'x-oauth-basic')
    made.repository_login_file = estate.secret(
      `git/${name}.login`,
      `${inputs.username ?? decodeUrlPart(user ?? '')}:${inputs.password ?? inUrl}\n`,
    )
  } else if (inputs.ssh_key_data && /^(ssh:|[^/]*:[^/])/i.test(url))
    made.repository_key = estate.secret(`git/${name}.key`, `${toFill('ssh_key_data, with no passphrase')}\n`)
  const file = made.repository_login_file ?? made.repository_key
  if (credential && file) {
    estate.entry(credential).isAt(file)
    estate.entry(credential).differs('Fill in that file.')
  } else if (project.credential && !credential)
    entry.differs(
      md`Its credential ${labelOf(project.credential)} is not in the export. Give it a \`repository_key\` or a \`repository_login_file\`.`,
    )
  return made
})
