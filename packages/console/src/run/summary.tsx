import { isContainer, type Schema } from '@exed/client/format'
import { labelOf } from './labels.js'
import { textOf } from './request.js'

type Line = [path: string, label: string, text: string]

function linesOf(schema: Schema, value: unknown, path = ''): Line[] {
  // The server fills in a runbook's defaults, and they are part of what is agreed to.
  const given = value ?? (path.startsWith('inputs.') ? schema.default : undefined)
  if (schema.properties && !schema.secret) {
    return Object.entries(schema.properties).flatMap(([name, inner]) =>
      linesOf(inner, isContainer(given) ? given[name] : undefined, path ? `${path}.${name}` : name),
    )
  }
  if (given === undefined) return []
  const text = schema.secret ? '(secret)' : textOf(given, schema)
  return [[path, labelOf(path, schema), value === undefined ? `${text || 'empty'} (default)` : text]]
}

/** All that a request has been given, but for its secrets. */
export function Summary({ schema, fields }: { schema: Schema; fields: object }) {
  return (
    <dl class="summary">
      {linesOf(schema, fields).map(([path, label, text]) => (
        <div key={path}>
          <dt>{label}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  )
}
