import { readFileSync } from 'node:fs'
import { decodeText, messageOf, setting, type Settings, type SettingValues } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { closest } from 'fastest-levenshtein'
import { suggestion } from '@exed/validation'
import { type Ini, type IniValue, parseIni } from './ini.js'

export type Environment = Record<string, string | undefined>

/** The config file with the environment laid over it, read one section at a time. */
export class ConfigSource {
  private readonly ini: Ini
  private readonly known = new Map<string, string[]>()

  constructor(
    readonly file: string,
    text: string,
    private readonly env: Environment,
  ) {
    this.ini = parseIni(text, file)
  }

  static read(file: string, env: Environment): ConfigSource {
    let text: string
    try {
      text = decodeText(readFileSync(file))
    } catch (error) {
      throw new StartupError(
        (error as NodeJS.ErrnoException).code === 'ENOENT'
          ? `${file} does not exist; name a config file with -c, or write one with "exed init"`
          : `cannot read ${file}: ${messageOf(error)}`,
      )
    }
    return new ConfigSource(file, text, env)
  }

  /** `aliases` gives a key's other spelling. */
  section<S extends Settings>(
    name: string,
    settings: S,
    aliases: Record<string, string> = {},
  ): SettingValues<S> {
    this.learn(name, [...Object.keys(settings), ...Object.values(aliases)])
    const values = Object.entries(settings).map(([key, setting]) => {
      const found = this.find(name, [key, aliases[key] ?? key])
      if (!found?.text) return [key, setting.fallback]
      const value = setting.parse(found.text)
      if (value !== undefined) return [key, value]
      const got = setting.secret ? '' : `, got ${JSON.stringify(found.text)}`
      throw new StartupError(`${found.origin}: [${name}] ${found.key}: expected ${setting.expected}${got}`)
    })
    return Object.fromEntries(values) as SettingValues<S>
  }

  /** For a plugin that declares no settings: whatever its section holds. */
  textSection(name: string): Record<string, string> {
    const prefix = variableName(name, '')
    const fromEnv = Object.keys(this.env).filter((variable) => variable.startsWith(prefix))
    const keys = [
      ...(this.ini.get(name)?.keys() ?? []),
      ...fromEnv.map((v) => v.slice(prefix.length).toLowerCase()),
    ]
    this.learn(name, keys)
    return Object.fromEntries(keys.map((key) => [key, this.find(name, [key])?.text ?? '']))
  }

  /** A plugin's settings for one project, whose section may replace any of them as `PLUGIN.key`. */
  overridden(
    section: string,
    plugin: string,
    settings: Settings | undefined,
    values: SettingValues<Settings>,
  ): SettingValues<Settings> {
    const prefix = `${plugin}.`
    const written = [...(this.ini.get(section)?.keys() ?? [])].filter((key) => key.startsWith(prefix))
    const keys = Object.keys(settings ?? {}).map((key) => prefix + key)
    const given = (settings ? keys : written).filter((key) => this.find(section, [key]))
    const own = this.section(
      section,
      Object.fromEntries(given.map((key) => [key, settings?.[key.slice(prefix.length)] ?? setting.text('')])),
    )
    return { ...values, ...Object.fromEntries(given.map((key) => [key.slice(prefix.length), own[key]])) }
  }

  /** The lines of a section, for keys that its writer makes up. */
  lines(name: string): IniValue[] {
    const section = this.ini.get(name) ?? new Map<string, IniValue>()
    this.learn(name, [...section.keys()])
    return [...section.values()]
  }

  /** The values of those of a section's keys whose names match. They do not count as read. */
  peek(name: string, keys: RegExp): string[] {
    const written = [...(this.ini.get(name)?.keys() ?? [])].filter((key) => keys.test(key))
    return written.flatMap((key) => this.find(name, [key])?.text || [])
  }

  /** Whether the file or the environment has that section. */
  has(name: string): boolean {
    return (
      this.ini.has(name) ||
      Object.keys(this.env).some((variable) => variable.startsWith(variableName(name, '')))
    )
  }

  /** The keys whose values are not the same in the other file. */
  differences(other: ConfigSource): [section: string, key: string][] {
    return [...new Set([...this.ini.keys(), ...other.ini.keys()])].flatMap((section) => {
      const both = [this, other].map(({ ini }) => ini.get(section))
      const keys = [...new Set(both.flatMap((values) => [...(values?.keys() ?? [])]))]
      const [mine, theirs] = [this, other].map(
        (source) => (key: string) => source.find(section, [key])?.text || '',
      )
      return keys.filter((key) => mine!(key) !== theirs!(key)).map((key): [string, string] => [section, key])
    })
  }

  sectionNames(): string[] {
    return [...this.ini.keys()]
  }

  /** What the file holds that nothing has read. Ask after the plugins have read their sections. */
  warnings(): string[] {
    return [...this.ini].flatMap(([name, values]) => {
      const keys = name === 'default' ? [...this.known.values()].flat() : this.known.get(name)
      if (!keys) return `${this.file}: unknown section [${name}]${suggestion(name, [...this.known.keys()])}`
      return [...values]
        .filter(([key]) => !keys.includes(key))
        .map(
          ([key, { line }]) =>
            `${this.file}, line ${line}: unknown key "${key}" in [${name}]${this.hint(key, keys)}`,
        )
    })
  }

  private learn(section: string, keys: string[]): void {
    this.known.set(section, [...new Set([...(this.known.get(section) ?? []), ...keys])])
  }

  private hint(key: string, keys: string[]): string {
    const home = [...this.known].find(([, known]) => known.includes(key))
    if (home) return `; it belongs in [${home[0]}]`
    return keys.length > 0 ? `; the nearest known key is "${closest(key, keys)}"` : ''
  }

  private find(section: string, spellings: string[]) {
    for (const key of spellings) {
      const variable = variableName(section, key)
      const text = this.env[variable]?.trim()
      // An empty variable is usually an accident, and must not switch off a key such as tokens_file.
      if (text) return { key, text, origin: `environment variable ${variable}` }
    }
    // Python's INI reader lets [DEFAULT] stand in for every section, and classic files may rely on it.
    for (const name of [section, 'default']) {
      for (const key of spellings) {
        const value = this.ini.get(name)?.get(key)
        if (value) return { key, text: value.text, origin: `${this.file}, line ${value.line}` }
      }
    }
    return undefined
  }
}

function variableName(section: string, key: string): string {
  return `EXED_${section}_${key}`.toUpperCase().replace(/\W/g, '_')
}
