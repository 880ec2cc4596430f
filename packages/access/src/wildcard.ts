import { globToRegExp } from '@exed/core'

/** Only "*" is special, since the names of groups and branches may have any other sign in them. */
export function fits(text: string, pattern: string): boolean {
  return globToRegExp(pattern.replace(/[?[]/g, '[$&]')).test(text)
}
