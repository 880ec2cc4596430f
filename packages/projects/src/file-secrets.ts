// What a step could pick out of a credential's file, whatever its format.
import { urlPasswords } from '@exed/core'

const LONG_WORD = /[^\s"',:=<>]{16,}/g
/** After a telling name, as YAML, JSON, INI, XML and .netrc have it. */
const NAMED =
  /(?:pass|secret|token|key|pwd|cred|auth)[\w.-]{0,40}["']?(?:[ \t]{0,40}[:=>]|(?<=password) )[ \t]{0,40}("(?:\\.|[^"\\\n])*"|'[^'\n]*'|[^\n]*)/gi
const PGPASS_LINE = /^(?:[^:\s]+:){4}(.+)$/gm

function readingsOf(written: string): string[] {
  if (!/^(["']).*\1$/.test(written)) return [written.trim(), written.split(/[\s<;]/, 1)[0]!]
  try {
    return [written.slice(1, -1), JSON.parse(written) as string]
  } catch {
    return [written.slice(1, -1)]
  }
}

export function secretsInFile(bytes: Buffer): string[] {
  const text = bytes.toString()
  const values = [...text.matchAll(NAMED), ...text.matchAll(PGPASS_LINE)].flatMap(([, value]) =>
    readingsOf(value!),
  )
  return [
    text.trim(),
    bytes.toString('base64'),
    ...(text.match(LONG_WORD) ?? []),
    ...urlPasswords(text),
    ...values.filter((value) => !/^(true|false|none|null)$/i.test(value)),
  ]
}
