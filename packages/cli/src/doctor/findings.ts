import type { Authority } from '@exed/access'
import { type Finding, messageOf, plural } from '@exed/core'

export const ok = (subject: string, detail: string): Finding => ({ level: 'ok', subject, detail })
export const warning = (subject: string, detail: string, remedy: string): Finding => ({
  level: 'warning',
  subject,
  detail,
  remedy,
})
export const failure = (subject: string, cause: unknown, remedy: string): Finding => ({
  level: 'failure',
  subject,
  detail: messageOf(cause),
  remedy,
})

/** For a provider that has answered at that address. */
export const granting = (subject: string, url: string, { name, grants }: Authority): Finding =>
  grants.length > 0
    ? ok(subject, `${url}, with ${plural(grants.length, 'grant')}`)
    : warning(
        subject,
        `${url} has no grant, so it lets nobody in`,
        `add a [grant.NAME] with provider = ${name}`,
      )
