import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { commandEntry, defineExecutor } from '@exed/core'

/** While the file "fuse" has a number, the worker dies after that many commands. */
function burnFuse() {
  if (!existsSync('fuse')) return
  const left = Number(readFileSync('fuse', 'utf8'))
  if (left === 0) process.kill(process.pid, 'SIGKILL')
  writeFileSync('fuse', `${left - 1}`)
}

/** While there is a folder "crashes", it gets what a crash at this point would leave on the hosts. */
function noteHosts() {
  if (!existsSync('crashes')) return
  execFileSync('tar', ['-cf', `crashes/${readdirSync('crashes').length}.tar`, 'web1', 'web2'])
}

/** Runs commands in each host's folder, one at a time. */
export default defineExecutor({
  name: 'doomed',
  create: () => ({
    operations: {
      async *execute({ hosts, args }) {
        for (const host of hosts) {
          burnFuse()
          noteHosts()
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
