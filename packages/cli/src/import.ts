import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createToken } from '@exed/access'
import { type Difference, importInto, readExport } from '@exed/awx-import'
import { messageOf, plural } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { inert } from './client/terminal.js'

const REMARKS: Record<Difference['what'], (path: string) => string> = {
  new: () => '',
  updated: () => '',
  kept: (path) => `, as you have it; what the export now says is in ${path}.new`,
  gone: () => ' is no longer in the export, and stays until you delete it',
}

function explained<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  return Promise.resolve()
    .then(work)
    .catch((error: unknown) => {
      const why = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it does not exist' : messageOf(error)
      throw new StartupError(inert(`${subject}: ${why}`))
    })
}

export async function importAwx(file: string, directory: string): Promise<void> {
  // A reader that has had enough is no reason to stop before the token is made.
  process.stdout.on('error', () => {})
  const awx = await explained(file, () => readExport(readFileSync(file === '-' ? 0 : file)))
  const { isRepeat, differences, unfilled, counts } = await explained(`cannot import into ${directory}`, () =>
    importInto(directory, awx),
  )

  for (const { what, path, diff } of differences.filter((one) => isRepeat || one.what !== 'new')) {
    console.log(`${what.padEnd(8)} ${path}${REMARKS[what](path)}`)
    if (diff) console.log(inert(diff))
  }
  if (!isRepeat)
    console.log(
      `wrote ${plural(differences.filter(({ what }) => what === 'new').length, 'file')} in ${directory}`,
    )
  else if (differences.length === 0) console.log('nothing differs from the last import')
  console.log(
    `${counts.carried} objects carried, ${counts.changed} changed, ${counts.left} left: see ${join(directory, 'REPORT.md')}`,
  )

  const tokens = join(directory, '.exed', 'tokens.json')
  if (isRepeat || existsSync(tokens)) return
  console.log(
    `\nThis admin token is shown only now:\n\n  export EXED_TOKEN=${await createToken(tokens, { name: 'admin', role: 'admin' })}`,
  )
  const first =
    unfilled.length > 0 ? `fill in the ${plural(unfilled.length, 'file')} that the report lists, ` : ''
  console.log(`\nIn ${directory}, ${first}run "exed doctor", and start with "exed up".`)
}
