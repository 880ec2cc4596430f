import { readdirSync, readFileSync } from 'node:fs'

function unlessGone(read, otherwise) {
  try {
    return read()
  } catch (error) {
    if (error.code === 'ENOENT') return otherwise
    throw error
  }
}

/** For a directory in which a running server makes and removes files. */
export function filesBelow(directory) {
  return unlessGone(() => readdirSync(directory, { withFileTypes: true }), []).flatMap((entry) => {
    const path = `${directory}/${entry.name}`
    return entry.isDirectory() ? filesBelow(path) : entry.isFile() ? [path] : []
  })
}

export const textIfThere = (path) => unlessGone(() => readFileSync(path, 'utf8'), '')
