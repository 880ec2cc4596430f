import { accessSync, constants, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { contentOf } from '../project/fingerprint.js'

const COMMANDS = ['ansible-playbook', 'ansible', 'ansible-config', 'ansible-inventory', 'ansible-galaxy']

export class BadAnsiblePath extends Error {}

/** The directory goes first on the PATH, and the system passes over a command there that it cannot run. */
export function assertAnsibleRunsFrom(directory: string): void {
  const refuse = (why: string) => new BadAnsiblePath(`ansible_path ${directory} ${why}`)
  if (directory.includes(delimiter)) throw refuse(`has "${delimiter}" in it, and so cannot be on a PATH`)
  for (const command of COMMANDS) {
    const file = join(directory, command)
    const fault = whyNotRunnable(file)
    if (fault) throw refuse(fault === 'missing' ? `has no ${command}` : `has an ${command} that is ${fault}`)
    const interpreter = /^#![ \t]*([^ \t\n]+)/.exec(contentOf(file).toString())?.[1]
    const interpreterFault = interpreter && whyNotRunnable(interpreter)
    if (interpreterFault)
      throw refuse(
        `has an ${command} whose interpreter ${JSON.stringify(interpreter)} is ${interpreterFault}`,
      )
  }
}

function whyNotRunnable(file: string): string | undefined {
  try {
    if (!statSync(file).isFile()) return 'not a file'
    accessSync(file, constants.X_OK)
    return undefined
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES' ? 'not executable' : 'missing'
  }
}
