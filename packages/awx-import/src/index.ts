import { convert } from './convert.js'
import { readExport } from './export/read.js'
import type { Export } from './export/schema.js'
import { Names } from './names.js'
import { readRecord, writeAll } from './write.js'

export { readExport }
export type { Difference } from './write.js'

/** Nothing is written unless all of it could be worked out. */
export async function importInto(directory: string, awx: Export) {
  const earlier = readRecord(directory)
  const names = new Names(earlier?.names)
  const { files, unfilled, counts } = await convert(awx, names)
  return {
    isRepeat: earlier !== undefined,
    differences: writeAll(directory, files, names.given, earlier),
    unfilled,
    counts,
  }
}
