import { redactUrls } from '@exed/core'
import { StartupError } from '@exed/core/service'

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i

/** Each may be several, with commas between them. */
export function readServers(given: string[]): URL[] {
  return given
    .flatMap((list) => list.split(','))
    .map((text) => {
      const refuse = (why: string) => new StartupError(`--server ${redactUrls(text)}: ${why}`)
      const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined
      if (!url || !/^https?:$/.test(url.protocol) || url.username || url.search || url.hash)
        throw refuse('expected a URL such as https://exed.example.com')
      if (url.protocol === 'http:' && !LOOPBACK.test(url.hostname))
        throw refuse("jobs' secrets would cross the network in clear; plain http is taken on loopback only")
      url.pathname = url.pathname.replace(/\/*$/, '/')
      return url
    })
}
