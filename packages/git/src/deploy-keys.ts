import { quote } from '@exed/core'

export interface DeployKey {
  /** As `sshRepository` gives it. */
  repository: string
  path: string
}

/** The host and path of an ssh URL, spelled alike however the URL is. Undefined for any other kind. */
export function sshRepository(url: string): string | undefined {
  const [, host, path] =
    /^(?:git\+)?ssh:\/\/(?:[^@/]*@)?(\[[^\]]+\]|[^:/]+)(?::\d+)?\/(.+)$/i.exec(url) ??
    /^(?:[^@/:]*@)?(\[[^\]]+\]|[^:/]+):(?!\/\/)(.+)$/.exec(url) ??
    []
  if (!host) return undefined
  const bare = path!.replace(/^\/|\/$/g, '').replace(/\.git$/, '')
  return `${host.replace(/^\[|\]$/g, '')} ${bare}`.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
}

/**
 * A script that stands in for ssh, and runs the command for the repository that git or git-lfs asks for.
 * To offer all the keys would not do: GitHub takes the first that it knows, and then shows only that key's repository.
 */
export function keyChooser(commands: Map<string, string>, otherwise: string): string {
  const cases = [...commands].map(([repository, command]) => `${quote(repository)}) ${command} "$@" ;;`)
  return `for word; do host=$request; request=$word; done
path=\${request#* }; path=\${path% download}
path=\${path#\\'}; path=\${path%\\'}; path=\${path#/}; path=\${path%/}
case $(printf '%s %s' "\${host##*@}" "\${path%.git}" | tr A-Z a-z) in
${cases.join('\n')}
*) ${otherwise} "$@" ;;
esac
`
}
