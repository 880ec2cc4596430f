// Reads what "awx export" wrote, or says why it is not that.
import { decodeText, isContainer, messageOf } from '@exed/core'
import { exactNumber, parseExact } from '@exed/core/json'
import { compileCheck } from '@exed/validation'
import { FAILSAFE_SCHEMA, load, Type as Tag, YAMLException } from 'js-yaml'
import { type Export, ExportSchema, type Fields } from './schema.js'

const KINDS = Object.keys(ExportSchema.properties)

const plain = (name: string, form: RegExp, construct: (text: string) => unknown) =>
  new Tag(`tag:yaml.org,2002:${name}`, {
    kind: 'scalar',
    resolve: (text: string | null) => form.test(text ?? 'null'),
    construct,
  })

/** Just what Python writes without quotes. This parser is for its speed: an export has tens of megabytes. */
const AS_PYTHON_WRITES = FAILSAFE_SCHEMA.extend({
  implicit: [
    plain('null', /^(null|~)$/, () => null),
    plain('bool', /^(true|false)$/i, (text) => text.toLowerCase() === 'true'),
    plain('float', /^-?(0|[1-9]\d*)(\.\d+(e[-+]\d+)?)?$/, exactNumber),
  ],
})

const cutShort = (how: string) => new Error(`it is cut short: ${how}; export it again`)

/** The parsers' own messages would quote the file, which has secrets. */
function parseJson(text: string): unknown {
  try {
    return parseExact(text)
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? Infinity)
    if (position >= text.trimEnd().length && (position < Infinity || /end of JSON/.test(messageOf(error))))
      throw cutShort('its JSON does not end')
    const where = position < Infinity ? ` on line ${text.slice(0, position).split('\n').length}` : ''
    throw new Error(`its JSON is not valid${where}`)
  }
}

function parseYaml(text: string): unknown {
  try {
    return load(text, { schema: AS_PYTHON_WRITES })
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    if (error.mark?.position >= text.trimEnd().length) throw cutShort('it ends in the middle of a value')
    throw new Error(`it is neither JSON nor valid YAML: line ${error.mark?.line + 1}: ${error.reason}`)
  }
}

/** YAML has no mark for its end. But awx writes all keys in the order of the alphabet. */
function refuseCutYaml(text: string, data: Fields): void {
  const kinds = Object.keys(data)
  const last = kinds.at(-1)!
  const isSorted = kinds.join() === kinds.toSorted().join()
  if (isSorted && 'applications' in data && !('workflow_job_templates' in data))
    throw cutShort(`it ends with ${last}`)
  const items = data[last]
  if (text.trimEnd().endsWith(':')) throw cutShort(`it ends within ${last}`)
  if (!Array.isArray(items) || items.length === 0) return
  const [first, final] = [items[0], items.at(-1)].map((item) => Object.keys(item ?? {}))
  const closing = isSorted && 'applications' in data ? 'webhook_service' : first!.at(-1)!
  if (!final!.includes(closing)) throw cutShort(`the last of its ${last} lacks ${closing}`)
}

export function readExport(bytes: Buffer): Export {
  const text = decodeText(bytes)
  if (text.trim() === '') throw new Error('it is empty; did "awx export" fail?')
  const isJson = /^\s*[{[]/.test(text)
  const data = isJson ? parseJson(text) : parseYaml(text)
  const kinds = isContainer(data) ? KINDS.filter((kind) => kind in data) : []
  if (!isContainer(data) || kinds.length === 0)
    throw new Error('it is no export of AWX, which has lists such as job_templates and projects')
  if (!isJson) refuseCutYaml(text, data)
  const failed = kinds.filter((kind) => data[kind] === null)
  if (failed.length > 0)
    throw new Error(
      `its ${failed.join(', ')} ${failed.length > 1 ? 'are' : 'is'} null, which awx writes when it cannot log in or read them; export again as a superuser`,
    )
  try {
    compileCheck(ExportSchema)(data)
  } catch (error) {
    throw new Error(`it is no export of AWX: ${messageOf(error)}`, { cause: error })
  }
  return data
}
