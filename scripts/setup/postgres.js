import { existsSync, readdirSync } from 'node:fs'

const DEBIANS = '/usr/lib/postgresql'

/**
 * Debian keeps the server's programs off the PATH, in a folder for each version. This takes the newest.
 * @param {string} name
 */
export function postgresProgram(name) {
  const versions = existsSync(DEBIANS) ? readdirSync(DEBIANS).toSorted((a, b) => Number(b) - Number(a)) : []
  const version = versions.find((one) => existsSync(`${DEBIANS}/${one}/bin/initdb`))
  return version ? `${DEBIANS}/${version}/bin/${name}` : name
}
