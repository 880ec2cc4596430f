import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { commandEntry, defineExecutor } from '@exed/core'

/** Runs commands in each host's folder. While the file "fuse" has a number, it kills its worker after that many. */
export default defineExecutor({
  name: 'doomed',
  create: () => ({
    operations: {
      async *execute({ hosts, args }) {
        for (const host of hosts) {
          const left = existsSync('fuse') ? Number(readFileSync('fuse', 'utf8')) : Infinity
          if (left === 0) process.kill(process.pid, 'SIGKILL')
          if (left < Infinity) writeFileSync('fuse', `${left - 1}`)
          const env = {
            PATH: process.env.PATH,
            HOME: `${process.cwd()}/${host}`,
            EXED_HOST: host,
            ...args.env,
          }
          const { status, stdout, stderr } = spawnSync('/bin/sh', ['-c', args.cmd], { env, encoding: 'utf8' })
          yield { type: 'entry', host, entry: commandEntry({ rtc: status, stdout, stderr }) }
        }
      },
    },
  }),
})
