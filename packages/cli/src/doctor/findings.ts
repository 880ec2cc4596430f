import { type Finding, messageOf } from '@exed/core'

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
