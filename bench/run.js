// npm run bench [-- SUITE ... [PATH ...]]. A word with a slash in it is a path, for the suite that takes one.
import { availableParallelism, cpus } from 'node:os'
import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'

const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace('.js', ''))
const suites = new Map()
for (const name of known) suites.set(name, (await import(`./suites/${name}.js`)).default)
const words = process.argv.slice(2)
const paths = words
  .filter((word) => word.includes('/'))
  .map((path) => resolve(process.env.INIT_CWD ?? '', path))
const wanted = words.length > 0 ? words.filter((word) => !word.includes('/')) : known

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`)
for (const name of wanted) {
  if (!known.includes(name)) throw new Error(`no suite "${name}"; there are ${known.join(', ')}`)
  console.log(`\n${name}`)
  const cleanups = []
  try {
    await suites.get(name)({ paths, teardown: (cleanup) => cleanups.push(cleanup) })
  } finally {
    for (const cleanup of cleanups.toReversed()) await cleanup()
  }
}
