// npm run bench [-- SUITE ...]
import { availableParallelism, cpus } from 'node:os'
import { readdirSync } from 'node:fs'

const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace('.js', ''))
const suites = new Map()
for (const name of known) suites.set(name, (await import(`./suites/${name}.js`)).default)
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`)
for (const name of wanted) {
  if (!known.includes(name)) throw new Error(`no suite "${name}"; there are ${known.join(', ')}`)
  console.log(`\n${name}`)
  const cleanups = []
  try {
    await suites.get(name)({ teardown: (cleanup) => cleanups.push(cleanup) })
  } finally {
    for (const cleanup of cleanups.toReversed()) await cleanup()
  }
}
