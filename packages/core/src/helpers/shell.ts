import type { OperationArgs } from '../executor.js'

/** Makes any text one word for a POSIX shell. */
export function quote(text: string): string {
  if (text.includes('\0')) throw new Error('a shell word cannot hold a NUL character')
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`
}

/** A template tag that quotes every value. A list becomes several words. */
export function sh(parts: TemplateStringsArray, ...values: (string | number | readonly string[])[]): string {
  const words = values.map((value) =>
    [value]
      .flat()
      .map((word) => quote(String(word)))
      .join(' '),
  )
  return parts.map((part, index) => part + (words[index] ?? '')).join('')
}

/**
 * Runs a caller's own shell command, after `prelude`. It travels in the environment, so that a
 * password in it stays out of the process list.
 */
export function callerCommand(cmd: string, prelude = ''): OperationArgs['execute'] {
  return {
    cmd: `${prelude}\nset +eu -- "$EXED_COMMAND"; unset EXED_COMMAND; eval "shift; $1"`,
    env: { EXED_COMMAND: cmd },
  }
}

/** Restarts or reloads a service, with whichever init system the host has. */
export function serviceCommand(name: string, action: 'restart' | 'reload' | 'status'): string {
  const script = `/etc/init.d/${name}`
  return sh`cd /
if [ -d /run/systemd/system ]; then systemctl ${action} -- ${name}
elif [ -x ${script} ]; then ${script} ${action}
elif [ ${name.startsWith('-') ? 'no' : 'yes'} = yes ]; then PATH=$PATH:/usr/sbin:/sbin service ${name} ${action}
else echo ${`there is no service ${name}`} >&2; exit 1
fi`
}
