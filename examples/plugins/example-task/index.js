import { defineTask, isFailure, sh, Status, Type, whyFailed } from '@exed/core'
/** @import { Static, TaskContext } from '@exed/core' */

const Options = Type.Object({
  path: Type.String({ default: '/', description: 'A path on the disk to look at' }),
  limit: Type.Integer({ default: 100, maximum: 100, description: 'The most that may be used, in percent' }),
})

async function reportDiskUse(/** @type {TaskContext<Static<typeof Options>>} */ context) {
  const { hosts, options, executor, report } = context
  const step = `disk use of ${options.path}`
  report.start(hosts, step)
  for (const [host, entry] of await executor.execute(hosts, sh`df -P -- ${options.path}`)) {
    if (isFailure(entry.status)) {
      report.step(host, step, entry.status, { msg: whyFailed(entry) })
      continue
    }
    const percent = Number(/(\d+)%/.exec(entry.stdout ?? '')?.[1])
    const status = percent > options.limit ? Status.failed : Status.ok
    report.step(host, step, status, { msg: `${percent}% used`, result: { percent } })
  }
}

export default defineTask({
  sdk: 1,
  name: 'example-task',
  type: 'example-task',
  description: 'Fails the hosts whose disk is too full',
  options: Options,
  run: reportDiskUse,
  // This task changes nothing, so it can be its own query and its own dry run.
  query: reportDiskUse,
  supportsCheck: true,
})
