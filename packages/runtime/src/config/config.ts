import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { SECTIONS } from './sections.js'
import { ConfigSource, type Environment } from './source.js'

export type Config = ReturnType<typeof configFrom>

export function loadConfig(file: string, env: Environment = process.env): Config {
  return configFrom(ConfigSource.read(resolve(file), env))
}

export function configFrom(source: ConfigSource) {
  const runner = source.section('runner', SECTIONS.runner)
  return {
    source,
    api: source.section('api', SECTIONS.api, { listen_addr: 'listen' }),
    runner: {
      ...runner,
      concurrency: runner.concurrency || availableParallelism(),
      modules: runner.modules ?? resolve('modules'),
      data_dir: runner.data_dir ?? resolve('data'),
    },
    limits: source.section('limits', SECTIONS.limits),
    log: source.section('log', SECTIONS.log),
    auth: source.section('auth', SECTIONS.auth),
  }
}

/** Complete only once the plugins have read their sections. */
export function configWarnings({ source, runner }: Config): string[] {
  const broker = runner.broker_url
    ? [`${source.file}: broker_url is ignored; the queue lives at redis_url`]
    : []
  return [...source.warnings(), ...broker]
}
