import { Sandbox } from '@exed/testkit'
import fc from 'fast-check'
import { StartupError } from '@exed/core/service'
import { redisAddress } from '@exed/store'
import t from 'tap'
import { configFrom, configWarnings, loadConfig } from '../dist/config.js'
import { parseIni } from '../dist/ini.js'
import { ConfigSource } from '../dist/source.js'

const read = (text, env = {}) => configFrom(new ConfigSource('exed.conf', text, env))
const SEEDED = { seed: 20_260_101, numRuns: 300 }

t.test('defaults, units and the environment', async (t) => {
  t.hasStrict(read(''), {
    api: { listen_addr: '127.0.0.1', listen_port: 16808, dialect: '0.1' },
    runner: {
      executor: ['ansible'],
      jobs: 8,
      sync_timeout: 300,
      retention: 2_592_000,
      max_output: 1_048_576,
    },
    log: { log_level: 'debug' },
  })
  const text =
    '[API]\nListen: "::1" ; why\nlisten_port = 1\n[runner]\nexecutor = ssh, Ansible\njob_timeout = 1.5h\nmax_output = 2 KiB\n[log]\nlog_level = CRITICAL'
  t.hasStrict(read(text, { EXED_API_LISTEN_PORT: '2' }), {
    api: { listen_addr: '::1', listen_port: 2 },
    runner: { executor: ['ssh', 'ansible'], job_timeout: 5400, max_output: 2048 },
    log: { log_level: 'fatal' },
  })
})

t.test('a bad value names the file, the key and what was expected', async (t) => {
  for (const [text, message] of [
    [
      '[api]\nlisten_port = 70000',
      'exed.conf, line 2: [api] listen_port: expected a whole number from 0 to 65535, got "70000"',
    ],
    ['[runner]\nretention = 1 month', /retention: expected a time/],
    ['[runner]\nredis_url = http://:hunter2@host', /redis_url: expected "embedded".*name$/],
    ['[auth]\nopen = perhaps', /open: expected true or false/],
    ['[api]\nlisten_port = "1', /line 2: the quotes/],
    ['[api]\npid_file = “x”', /line 2: the quotes/],
    ['[api]\ndialect = 0.0\ndialect = 0.1', /line 3: "dialect" has another value on line 2/],
    ['listen_port = 1', /line 1: "listen_port" stands before any \[section\]/],
    ['[api', /line 1: expected "\[section\]"/],
  ]) {
    t.throws(() => read(text), { name: 'StartupError', message })
  }
  t.throws(() => read('', { EXED_RUNNER_JOBS: '0' }), { message: /environment variable EXED_RUNNER_JOBS/ })
})

t.test('what is unknown gets a warning with the nearest known name', async (t) => {
  t.strictSame(configWarnings(read('[api]\nlisten_prot = 1\njobs = 2\n[runer]\njobs = 1')), [
    'exed.conf, line 2: unknown key "listen_prot" in [api]; the nearest known key is "listen_port"',
    'exed.conf, line 3: unknown key "jobs" in [api]; it belongs in [runner]',
    'exed.conf: unknown section [runer]; did you mean "runner"?',
  ])
})

t.test('a project inherits only its executors, and a bad one names its section', async (t) => {
  const text =
    '[runner]\nexecutor = ssh\n[ansible]\npool = dmz\n[Project.EU-1]\nrepository = r\nrefs = a/*, v*'
  t.hasStrict(read(text).projects, [
    { name: 'default', fleet: 'default', pool: 'dmz' },
    { name: 'eu-1', fleet: 'eu-1', pool: undefined, executor: ['ssh'], refs: ['a/*', 'v*'] },
  ])
  for (const [section, message] of [
    ['[project.a b]', /\[project.a b\]: expected a name/],
    ['[project.default]', /the default project is \[ansible\]/],
    ['[project.a]\nrefs = *', /\[project.a\]: ref and refs need a repository/],
    ['[project.a]\nrepository = r\nworkdir = a/../..', /a directory inside it/],
    ['[project.a]\nrepository = --upload-pack=x', /repository: expected a git URL/],
  ])
    t.throws(() => read(section), { name: 'StartupError', message })
})

t.test('Redis URLs', async (t) => {
  const options = (url) => redisAddress(read(`[runner]\nredis_url = ${url}`).runner).options
  t.hasStrict(options('rediss://me:p%40ss@[::1]:7000/3'), {
    host: '::1',
    port: 7000,
    db: 3,
    username: 'me',
    password: 'p@ss',
    tls: {},
  })
  t.hasStrict(options('unix:///run/r.sock?db=2'), { path: '/run/r.sock', db: 2 })
})

t.test('a value reads the same however the file is styled and saved', async (t) => {
  const box = new Sandbox()
  t.teardown(() => box.close())
  const styles = fc.record({
    value: fc.stringMatching(/^[a-zé€/.:=%]([a-zé€/.:=% ]*[a-z])?$/),
    quote: fc.constantFrom('', "'", '"'),
    separator: fc.constantFrom('=', ' = ', ': ', '\t=\t'),
    comment: fc.constantFrom('', ' # note', '\t; note'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    mark: fc.constantFrom('', '\uFEFF'),
    encode: fc.constantFrom(
      (text) => Buffer.from(text),
      (text) => Buffer.from(text, 'utf16le'),
      (text) => Buffer.from(text, 'utf16le').swap16(),
    ),
  })
  const property = fc.property(styles, ({ value, quote, separator, comment, newline, mark, encode }) => {
    const lines = [
      `${mark}[ Runner ]${comment}`,
      '',
      `  BROKER_url${separator}${quote}${value}${quote}${comment}`,
    ]
    return loadConfig(box.write('exed.conf', encode(lines.join(newline))), {}).runner.broker_url === value
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})

t.test('any text is either read, or refused with its line', async (t) => {
  const junk = fc
    .array(fc.oneof(fc.constantFrom('[', ']', 'api', '=', '"', '\n', '#', '__proto__'), fc.string()))
    .map((parts) => parts.join(''))
  const property = fc.property(junk, (text) => {
    try {
      return parseIni(text, 'f') instanceof Map
    } catch (error) {
      return error instanceof StartupError && /^f, line \d+: /.test(error.message)
    }
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})
