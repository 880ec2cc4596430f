// Loaded before each test file. It refuses two ways of calling tap in which an assertion cannot fail.
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'

const fromTap = createRequire(createRequire(import.meta.url).resolve('tap'))
const manifest = pathToFileURL(fromTap.resolve('@tapjs/asserts/package.json'))
const { Assertions } = await import(new URL('dist/esm/index.js', manifest).href)

/**
 * Whether the pattern has `[]` where a list with items was found.
 * @param {unknown} found
 * @param {unknown} pattern
 * @returns {boolean}
 */
function hidesItems(found, pattern) {
  if (typeof pattern !== 'object' || !pattern || typeof found !== 'object' || !found) return false
  if (Array.isArray(pattern) && pattern.length === 0) return Array.isArray(found) && found.length > 0
  return Object.entries(pattern).some(([key, value]) => hidesItems(Reflect.get(found, key), value))
}

/**
 * @param {string} name
 * @param {(found: unknown, pattern: unknown) => boolean} isMisuse
 * @param {string} reason
 */
function refuse(name, isMisuse, reason) {
  const assertion = Assertions.prototype[name]
  Assertions.prototype[name] = function (/** @type {[unknown, unknown, ...unknown[]]} */ ...args) {
    if (isMisuse(args[0], args[1])) throw new Error(`${name}: ${reason}; got ${JSON.stringify(args[0])}`)
    return assertion.apply(this, args)
  }
}

for (const name of ['has', 'hasStrict', 'match', 'matchStrict'])
  refuse(name, hidesItems, '[] matches any list, and this one is not empty')
refuse(
  'notMatch',
  (found, pattern) => typeof found !== 'string' && (typeof pattern === 'string' || pattern instanceof RegExp),
  'text is never found in what is not text',
)
