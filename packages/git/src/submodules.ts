import { git } from './git.js'

export interface Submodule {
  path: string
  url: string
  commit: string
}

/** Those that a commit has directly, as `git submodule update --init` would take them. */
export async function submodulesOf(mirror: string, commit: string, parentUrl: string): Promise<Submodule[]> {
  if (!(await git(mirror, ['ls-tree', commit, '--', '.gitmodules']))) return []
  const rows = (await git(mirror, ['config', '--blob', `${commit}:.gitmodules`, '--list', '-z'])).split('\0')
  const settings = new Map(rows.map((row) => row.split('\n', 2) as [string, string]))
  const tree = await git(mirror, ['ls-tree', '-r', '-d', '-z', commit])
  const links = new Map(
    [...tree.matchAll(/(?<=^|\0)160000 commit (\w+)\t([^\0]*)/g)].map(([, id, path]) => [path!, id!]),
  )
  return [...settings].flatMap(([key, path]) => {
    const name = /^(submodule\..*)\.path$/.exec(key)?.[1]
    const [url, id] = [settings.get(`${name}.url`), links.get(path)]
    if (!name || !url || !id || settings.get(`${name}.update`) === 'none') return []
    return { path, commit: id, url: relativeTo(parentUrl, url) }
  })
}

function relativeTo(parent: string, url: string): string {
  if (!/^\.\.?\//.test(url)) return url
  let base = parent.replace(/\/+$/, '')
  let rest = url
  for (let step; (step = /^\.\.?\/+/.exec(rest)?.[0]); rest = rest.slice(step.length))
    if (step.startsWith('..')) base = base.replace(/\/?[^/:]*$/, '')
  return base.endsWith(':') ? base + rest : `${base}/${rest}`
}
