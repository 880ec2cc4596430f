import { setting } from '@exed/core'
import { path, publicUrl } from './sections.js'
import type { ConfigSource } from './source.js'
import { isOnLoopback, namedSections } from './webhooks.js'

const KINDS = ['github', 'gitlab', 'gitea'] as const

/** A service that hosts repositories and their pull requests. */
export interface Forge {
  name: string
  kind: (typeof KINDS)[number]
  url: string
  tokenFile: string
}

const SETTINGS = {
  kind: { ...setting.choice(KINDS, 'gitea'), fallback: undefined as Forge['kind'] | undefined },
  url: { ...publicUrl, expected: 'an https URL, such as https://git.example.com' },
  token_file: path(undefined),
}

export function readForges(source: ConfigSource): Forge[] {
  return namedSections(source, 'forge').map(({ section, name, problem }) => {
    const { kind, url, token_file: tokenFile } = source.section(section, SETTINGS)
    if (!kind || !url || !tokenFile) throw problem('expected kind, url and token_file')
    if (/^http:/i.test(url) && !isOnLoopback(url))
      throw problem('its token would cross the network in clear; plain http is taken on loopback only')
    return { name, kind, url, tokenFile }
  })
}
