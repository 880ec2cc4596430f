import {
  amount,
  HealthSchema,
  type ReleaseContext,
  RESTART_OPTIONS,
  shellCommand,
  type Static,
  textLike,
  Type,
} from '@exed/core'

const ONE_LINE = /^[^\p{Cc}]+$/u
/** Any but "." and "..". */
const NAME = String.raw`(\.?[^./\p{Cc}]|\.\.[^/\p{Cc}])[^/\p{Cc}]*`
const INSIDE = new RegExp(`^${NAME}(/${NAME})*/?$`, 'u')

export const Options = Type.Object({
  giturl: Type.Optional(
    textLike(ONE_LINE, 'a git URL', { description: 'The repository, as the hosts reach it' }),
  ),
  path: Type.Optional(
    textLike(ONE_LINE, 'a path', { description: "The application's directory; /srv/<appname> by default" }),
  ),
  build: Type.Optional(shellCommand({ description: 'Runs in the new release before any host is switched' })),
  shared: Type.Optional(
    Type.Array(textLike(INSIDE, 'a path inside the release'), {
      description: 'Paths that are kept across releases',
    }),
  ),
  submodules: Type.Optional(Type.Boolean({ description: 'Fetch submodules; true by default' })),
  ...RESTART_OPTIONS,
  graceful_reload: Type.Optional(
    Type.Boolean({ description: 'Reload the service instead of restarting it' }),
  ),
  concurrency: Type.Optional(
    amount({ default: 1, description: 'Hosts switched at once: a count, or a share' }),
  ),
  health: Type.Optional(HealthSchema),
  keep: Type.Optional(Type.Integer({ minimum: 1, default: 5, description: 'Releases to keep on each host' })),
})

export type Options = Static<typeof Options>
export type Context = ReleaseContext<Options>

export function pathOf({ options, appname }: Context): string {
  return options.path ?? `/srv/${appname}`
}
