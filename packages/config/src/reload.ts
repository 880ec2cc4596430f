// Which parts of the config a running process can take up.
import { StartupError } from '@exed/core/service'
import type { Config } from './config.js'
import type { ConfigSource } from './source.js'

const RELOADED = /^(ansible$|awx$|(project|credential|grant|hook|forge|webhook|callback|ldap)\.)/

/** The sections that a reload takes up, and in which the files differ. */
export function changedSections(before: ConfigSource, after: ConfigSource): string[] {
  const [had, has] = [before.sectionNames(), after.sectionNames()]
  // A section counts even with no key in it.
  const inOne = [...had, ...has].filter((section) => had.includes(section) !== has.includes(section))
  const all = [...inOne, ...before.differences(after).map(([section]) => section)]
  return [...new Set(all)].filter((section) => RELOADED.test(section))
}

/** As in "[api] listen_port". Their values may be secrets. */
export function keysForRestart(atStart: ConfigSource, now: ConfigSource): string[] {
  return atStart
    .differences(now)
    .flatMap(([section, key]) =>
      RELOADED.test(section) || /^(?!oidc\.).+\./.test(section) ? [] : `[${section}] ${key}`,
    )
}

/** The running config with what it can take of `read`. Its providers stay the same objects, and get their grants in `takeUp`. */
export function overlaid(running: Config, read: Config): Config {
  const { source, credentials, hooks, webhooks, awx, callbacks, directories } = read
  if (directories.length > 0 && !running.isGuarded)
    throw new StartupError(
      `${source.file}: [ldap.${directories[0]!.name}] takes a restart, since this server began with no sign-in or tokens`,
    )
  const projects = read.projects.map((project) =>
    project.executorSection === 'runner' ? { ...project, executor: running.runner.executor } : project,
  )
  return { ...running, source, projects, credentials, hooks, webhooks, awx, callbacks, directories }
}

/** Changes the running config in place, since all parts of the process hold it. */
export function takeUp(running: Config, next: Config, read: Config): void {
  Object.assign(running, next)
  for (const provider of running.providers) {
    // Grants that were written for another issuer must not let this one's people in.
    const same = read.providers.find(
      ({ name, issuer }) => name === provider.name && issuer === provider.issuer,
    )
    provider.grants = same?.grants ?? []
    provider.knowsByMail = same?.knowsByMail
  }
}
