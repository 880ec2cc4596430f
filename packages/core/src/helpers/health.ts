import { type Static, Type } from '@sinclair/typebox'
import type { CommandEntry } from '../entries.js'
import { seconds, shellCommand, textLike } from '../schema.js'
import type { CallOptions, TaskExecutor } from '../task.js'
import { sh } from './shell.js'

export const HealthSchema = Type.Object(
  {
    url: Type.Optional(
      textLike(/^https?:\/\/[^\s"\\]+$/, 'an http or https URL', { description: 'Has to answer below 400' }),
    ),
    port: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 65_535, description: 'Has to accept a connection on loopback' }),
    ),
    cmd: Type.Optional(shellCommand({ description: 'Has to exit with 0' })),
    timeout: Type.Optional(seconds({ default: 30, description: 'Seconds in which to become healthy' })),
    interval: Type.Optional(seconds({ default: 1, description: 'Seconds between tries' })),
    successes: Type.Optional(Type.Integer({ minimum: 1, default: 1, description: 'Good tries in a row' })),
  },
  {
    description: 'A check that runs on the host itself',
    oneOf: [{ required: ['url'] }, { required: ['port'] }, { required: ['cmd'] }],
    'x-expected': 'an object with exactly one of url, port and cmd',
  },
)

export type Health = Static<typeof HealthSchema>

const have = (program: string) => `command -v ${program} >/dev/null`

const FETCH_IN_PYTHON = `import base64, sys, urllib.parse as p, urllib.request as u
url = p.urlsplit(sys.stdin.read())
login, _, place = url.netloc.rpartition("@")
headers = {"Authorization": "Basic " + base64.b64encode(p.unquote_to_bytes(login)).decode()} if login else {}
request = u.Request(url._replace(netloc=place).geturl(), headers=headers)
u.build_opener(u.ProxyHandler({})).open(request, timeout=float(sys.argv[1]))`

// What is checked arrives in the environment, because a URL or a command may hold a password.
const PROBES = {
  url: `if ${have('curl')}; then
    printf 'url = "%s"\\n' "$target" | curl -fsSg --noproxy '*' --max-time "$patience" -o /dev/null -K -
  elif wget --version 2>/dev/null | grep -q GNU; then
    printf '%s\\n' "$target" | wget -nv --no-proxy -t 1 -T "$patience" -O /dev/null -i -
  elif ${have('python3')}; then
    printf %s "$target" | python3 -c '${FETCH_IN_PYTHON}' "$patience"
  else
    address=\${target#*://}
    case \${address%%/*} in *@*) echo 'a URL with a login needs curl, GNU wget or Python on the host'; exit 1 ;; esac
    # BusyBox's takes the URL only as an argument, and its own timeout is not in every build.
    env -u http_proxy -u https_proxy timeout "$patience" wget -q -O /dev/null "$target"
  fi`,
  port: `if ${have('bash')}; then bash -c ': </dev/tcp/localhost/$0' "$target"
  elif ${have('python3')}; then
    python3 -c 'import socket, sys; socket.create_connection(("localhost", sys.argv[1]), 5)' "$target"
  elif nc -h 2>&1 | grep -q -e '-z'; then nc -z -w "$patience" localhost "$target"
  else nc -w "$patience" localhost "$target" -e true
  fi`,
  cmd: 'eval "$target"',
}

/** Seconds for reaching the hosts, beyond the check's own time, before a probe that hangs is stopped. */
const SLACK = 15

/** Waits until each host is healthy or its time is up. The entry of one that is not says why. */
export function checkHealth(
  executor: TaskExecutor,
  hosts: readonly string[],
  health: Health,
  { prelude = '', ...options }: CallOptions & { prelude?: string } = {},
): Promise<Map<string, CommandEntry>> {
  const { timeout = 30, interval = 1, successes = 1 } = health
  const kind = health.url ? 'url' : health.port ? 'port' : 'cmd'
  const cmd = `${prelude}
set +e
target=$EXED_HEALTH; unset EXED_HEALTH
probe() (
  ${PROBES[kind]}
)
${sh`patience=${Math.ceil(Math.min(timeout, 10))} timeout=${Math.ceil(timeout)} interval=${interval} wanted=${successes}`}
deadline=$(($(date +%s) + timeout)) good=0
while :; do
  if said=$(probe 2>&1); then good=$((good + 1)); else good=0 failure="exit $?" complaint=$said; fi
  [ $good -lt $wanted ] || exit 0
  if [ $(date +%s) -gt $deadline ]; then
    printf '%s\\nnot healthy within %s s (%s)\\n' "$complaint" $timeout "\${failure:-too few good tries}" >&2
    exit 1
  fi
  sleep $interval
done`
  const limit = timeout + interval + SLACK + hosts.length / 2
  return executor.execute(
    hosts,
    { cmd, env: { EXED_HEALTH: String(health[kind]) } },
    { timeout: limit, readOnly: true, ...options },
  )
}
