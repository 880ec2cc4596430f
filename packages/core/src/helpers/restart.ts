import { Type } from '@sinclair/typebox'
import { shellCommand, textLike } from '../schema.js'
import type { Command } from '../task.js'
import { callerCommand, serviceCommand } from './shell.js'

/** The two ways in which a caller says how to restart something. */
export const RESTART_OPTIONS = {
  service: Type.Optional(
    textLike(/^[^/\p{Cc}]+$/u, 'the name of a service', {
      description: 'The service to restart',
      excludes: ['restart_cmd'],
    }),
  ),
  restart_cmd: Type.Optional(
    shellCommand({ description: 'A command that restarts it, instead of a service' }),
  ),
}

export interface Restart {
  service?: string
  restart_cmd?: string
}

/** Undefined if neither way is given. `prelude` runs before the caller's own command. */
export function restartCommand(
  { service, restart_cmd }: Restart,
  graceful = false,
  prelude = '',
): Command | undefined {
  if (service) return serviceCommand(service, graceful ? 'reload' : 'restart')
  return restart_cmd ? callerCommand(restart_cmd, prelude) : undefined
}
