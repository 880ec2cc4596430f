export const HIDDEN = '********'

// The password runs to the last "@" before the path, as it does for curl and git.
const LOGIN = /\b([a-z][a-z\d+.-]{0,30}:\/\/)([^\s/:'"`]*)(?::([^\s/]*))?@/gi

/** A long user name with no password, in a web URL, is a token. */
function secretPart(scheme: string, user: string, password?: string): 'password' | 'user' | undefined {
  if (password && password !== 'x-oauth-basic') return 'password'
  return /^https?:/i.test(scheme) && user.length >= 20 ? 'user' : undefined
}

/** The passwords in the URLs in a text, as they are written. */
export function urlPasswords(text: string): string[] {
  return [...text.matchAll(LOGIN)].flatMap(([, scheme, user, password]) => {
    const part = secretPart(scheme!, user!, password)
    return part ? [part === 'user' ? user! : password!] : []
  })
}

export function redactUrls(text: string): string {
  return text.replace(LOGIN, (whole, scheme: string, user: string, password?: string) => {
    const part = secretPart(scheme, user, password)
    return part ? `${scheme}${part === 'user' ? '' : `${user}:`}${HIDDEN}@` : whole
  })
}

/** Percent-decodes a part of a URL. One with a bare "%" in it is taken as it stands. */
export function decodeUrlPart(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
