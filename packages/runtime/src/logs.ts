import { createRequire } from 'node:module'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'
import type { Config } from '@exed/config'
import pino, { type DestinationStream, type Logger } from 'pino'

export interface Logs {
  log: Logger
  access: Logger
  /** Absent unless audit_log is set. */
  audit?: DestinationStream
  /** Opens the files anew, after they were rotated. */
  reopen(): void
}

export function openLogs({ log_level: level, error_log, access_log, audit_log }: Config['log']): Logs {
  const files: ReturnType<typeof pino.destination>[] = []

  function open(key: string, path: string | undefined): DestinationStream {
    if (!path) return process.stdout.isTTY ? terminal() : pino.destination({ sync: true })
    try {
      const file = pino.destination({ dest: path, sync: true, mkdir: true, mode: 0o640 })
      // A full disk must not take running jobs down with it.
      file.on('error', (error) => console.error(`exed: cannot write ${path}: ${messageOf(error)}`))
      files.push(file)
      return file
    } catch (error) {
      throw new StartupError(`[log] ${key}: cannot open ${path}: ${messageOf(error)}`)
    }
  }

  const options = {
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  }
  return {
    log: pino({ ...options, level }, open('error_log', error_log)),
    access: pino(options, open('access_log', access_log)),
    audit: audit_log === undefined ? undefined : open('audit_log', audit_log),
    reopen: () => files.forEach((file) => file.reopen()),
  }
}

function terminal(): DestinationStream {
  // Loaded only here, since a service never needs it.
  const { prettyFactory } = createRequire(import.meta.url)('pino-pretty') as typeof import('pino-pretty')
  const format = prettyFactory({
    ignore: 'pid,hostname,reqId,method,url,status,ms',
    messageFormat: '{msg}{if method}{method} {url} {status} {ms} ms{end}',
    singleLine: true,
    translateTime: 'SYS:HH:MM:ss',
  })
  // Messages can quote what hosts and callers sent, which must not drive the terminal.
  return { write: (line) => process.stdout.write(format(line.replaceAll('\\u001b', '␛'))) }
}

export const silentLog: Logger = pino({ level: 'silent' }, { write() {} })
