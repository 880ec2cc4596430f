import type { Authority } from './provider.js'

/** An LDAP server, or several that hold the same entries. */
export interface Directory extends Authority {
  urls: string[]
  /** Undefined for wherever a url is neither ldaps nor on loopback. */
  starttls?: boolean
  ca_file?: string
  bind_dn?: string
  bind_password_file?: string
  user_base: string
  user_attributes: string[]
  user_filter?: string
  group_base: string
  /** For a whole sign-in, in seconds. */
  timeout: number
}

/** One spelling for the many that a DN has: lower case, no spaces around its signs, and escapes only where needed. */
export function plainDn(dn: string): string {
  const escaped = (text: string) =>
    text.replace(/[,+=\\"<>;]/g, (sign) => `\\${sign.charCodeAt(0).toString(16)}`)
  return dn
    .replace(/\\[\da-f]{2}|\\(.)/gis, (whole, sign?: string) =>
      sign ? Buffer.from(sign).toString('hex').replace(/../g, '\\$&') : whole,
    )
    .split(/([,+=])/)
    .map((part, at) => (at % 2 ? part : escaped(unescapeDn(part.trim()))))
    .join('')
    .toLowerCase()
}

/** Undoes the escapes in hexadecimal, which are all that `plainDn` leaves. */
export const unescapeDn = (value: string) =>
  value.replace(/(\\[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('\\', ''), 'hex').toString())
