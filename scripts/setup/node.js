import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './shell.js'

/** As in "20.12". */
export const OLDEST_NODE = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).engines.node.replace(
  '>=',
  '',
)

export function ensureNode() {
  if (process.versions.node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) < 0)
    throw new Error(`this is Node ${process.versions.node}, and EXEd needs ${OLDEST_NODE} or later`)
}
