// A file `SUBJECT/NAME.lua` is the script "SUBJECT/NAME". A file `*.lib.lua` has definitions, each starting
// with "local" at the margin. A script gets the definitions and keys that it names, and those that they name.
import { readdirSync, readFileSync } from 'node:fs'
import { PHASE_STATE } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { key } from '../keys.js'

const SOURCES = new URL('../../src/', import.meta.url)

const states = Object.entries(PHASE_STATE).map(([phase, state]) => `${phase} = ${state}`)
const FROM_TYPESCRIPT = `local LEASE_MS = ${LEASE.ms}\nlocal PHASE_STATE = { ${states.join(', ')} }\n`

const read = (file: string) => readFileSync(new URL(file, SOURCES), 'utf8').replace(/^ *--.*\n/gm, '')

/** The names in a piece of Lua, apart from texts and members. */
const namesIn = (lua: string) => new Set(lua.replace(/'[^'\n]*'/g, '').match(/(?<![\w.:])[A-Za-z_]\w*/g))

function keyInLua(name: string): string {
  const made = key[name as keyof typeof key]
  if (made === undefined) throw new Error(`a script uses key.${name}, which keys.ts lacks`)
  if (typeof made === 'string') return `${name} = '${made}'`
  return `${name} = function(a, b) return '${made("' .. a .. '", "' .. b .. '")}' end`.replace(" .. ''", '')
}

export function assembleScripts(): Map<string, string> {
  const files = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.lua'),
  )
  const isLibrary = (file: string) => file.endsWith('.lib.lua')
  const definitions = new Map(
    [FROM_TYPESCRIPT, ...files.filter(isLibrary).map(read)]
      .flatMap((library) => library.trimStart().split(/^(?=local )/m))
      .map((lua) => [/^local (?:function )?(\w+)/.exec(lua)![1]!, { lua, names: namesIn(lua) }]),
  )

  function assemble(script: string): string {
    const prelude = new Set<string>()
    function include(name: string, users: string[]): void {
      const definition = definitions.get(name)
      if (!definition || prelude.has(definition.lua) || users.at(-1) === name) return
      if (users.includes(name)) throw new Error(`Lua definitions name each other: ${users.join(', ')}`)
      for (const other of definition.names) include(other, [...users, name])
      prelude.add(definition.lua)
    }
    for (const name of namesIn(script)) include(name, [])
    const lua = [...prelude, script].join('')
    const keys = [...new Set(lua.match(/(?<=\bkey\.)\w+/g))].map(keyInLua)
    return `local key = { ${keys.join(', ')} }\n${lua}`
  }

  return new Map(
    files.filter((file) => !isLibrary(file)).map((file) => [file.replace('.lua', ''), assemble(read(file))]),
  )
}
