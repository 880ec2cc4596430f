// How secret each variable of an environment file is. Its name is all that there is to go by.
import { urlPasswords } from '@exed/core'

const SECRET = /KEY|SECRET|TOKEN|PASS|PWD|CRED|AUTH|SIGN|CERT|COOKIE|SESSION|DSN|PRIVATE|HOOK/i
const PUBLIC = /(^|_)(REGION|REGION_NAME|ZONE|LOCATION|PORT|PROFILE)$|^(LANG|LC_\w+|TZ)$/i
/** Not a URL, which could have a signature in it. */
const SHORT_NAME = /^[\w./@+ -]{1,40}$/

type Variables = Record<string, string>

/** Leaves out those that say where, as whom or in which language, since such words are in all kinds of output. */
export function bySensitivity(variables: Variables): { secret: Variables; other: Variables } {
  const isSecret = ([name, value]: [string, string]) => SECRET.test(name) || urlPasswords(value).length > 0
  const all = Object.entries(variables)
  return {
    secret: Object.fromEntries(all.filter(isSecret)),
    other: Object.fromEntries(
      all.filter((pair) => !isSecret(pair) && !(PUBLIC.test(pair[0]) && SHORT_NAME.test(pair[1]))),
    ),
  }
}
