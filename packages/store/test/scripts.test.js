import { readdirSync, readFileSync } from 'node:fs'
import luaparse from 'luaparse'
import t from 'tap'
import { assembleScripts } from '../dist/redis/scripts.js'

const OF_REDIS = 'ARGV cjson ipairs math pairs pcall redis string table tonumber type unpack'.split(' ')
const sources = new URL('../src/', import.meta.url)
const files = readdirSync(sources, { recursive: true }).filter((file) => /\.(ts|lua)$/.test(file))
const read = (file) => readFileSync(new URL(file, sources), 'utf8')
const scripts = assembleScripts()

// Redis finds a missing name only when it gets there, and then leaves the script half done.
t.test('each script defines all that it names', async (t) => {
  t.ok(scripts.has('jobs/create'))
  for (const [name, lua] of scripts) {
    const { globals } = luaparse.parse(lua, { scope: true })
    t.strictSame(
      globals.map((global) => global.name).filter((one) => !OF_REDIS.includes(one)),
      [],
      name,
    )
  }
})

t.test('a script gets only the definitions that it needs, and each is needed', async (t) => {
  t.strictSame(
    scripts
      .get('jobs/index')
      .match(/(?<=^local function )\w+/gm)
      .toSorted(),
    ['decoded', 'despite_full_memory', 'field', 'index_hosts', 'targets_of'],
  )
  const all = [...scripts.values()].join('')
  const defined = files
    .filter((file) => file.endsWith('.lib.lua'))
    .flatMap((file) => read(file).match(/^local .*/gm))
  t.strictSame(
    defined.filter((line) => !all.includes(line)),
    [],
  )
  t.equal(
    new Set(defined.map((line) => /^local (function )?(\w+)/.exec(line)[2])).size,
    defined.length,
    'once',
  )
})

t.test('keys are built in one file', async (t) => {
  t.strictSame(
    files.filter((file) => /['"`]exed:/.test(read(file))),
    ['keys.ts'],
  )
})

t.test('each field of a job that a script reads is described', async (t) => {
  const used = new Set([...scripts.values()].join('').match(/(?<=field\([\w.]+, ')\w+/g))
  t.ok(used.has('phase'))
  const described = read('jobs/fields.ts').match(/(?<=^ {2})\w+(?=\??:)/gm)
  t.strictSame(
    [...used].filter((field) => !described.includes(field)),
    ['unconfirmed'],
    'but one of format 3',
  )
})
