import { amount, HealthSchema, RESTART_OPTIONS, shellCommand, type Static, Type } from '@exed/core'

export const Options = Type.Object({
  ...RESTART_OPTIONS,
  graceful: Type.Optional(Type.Boolean({ description: 'Reload the service instead', requires: ['service'] })),
  batch: Type.Optional(
    amount({ default: 1, description: 'Hosts at once: a count, or a share such as "25%"' }),
  ),
  canary: Type.Optional(
    Type.Union([Type.Boolean(), Type.Integer({ minimum: 0 })], {
      description: 'Hosts that go first, on their own (true is 1); any failure among them stops the restart',
    }),
  ),
  drain_cmd: Type.Optional(
    shellCommand({ description: 'Takes the host out of service', requires: ['undrain_cmd'] }),
  ),
  undrain_cmd: Type.Optional(shellCommand({ description: 'Puts the host back into service' })),
  pause: Type.Optional(
    Type.Number({ minimum: 0, maximum: 86_400, default: 0, description: 'Seconds between batches' }),
  ),
  max_failures: Type.Optional(amount({ default: 0, description: 'Hosts that may fail before it stops' }, 0)),
  health: Type.Optional(HealthSchema),
})

export type Options = Static<typeof Options>
