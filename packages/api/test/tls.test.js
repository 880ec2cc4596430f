import { Fleet, freePort, mustRun, runProgram } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const [cert, key] = [fleet.path('cert.pem'), fleet.path('key.pem')]
await mustRun(
  [
    ...'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test'.split(
      ' ',
    ),
    ...'-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem'.split(' '),
  ],
  { cwd: fleet.dir },
)
const port = await freePort()
const tls = { 'tls-port': port, 'tls-cert-file': cert, 'tls-key-file': key, 'tls-auth-clients': 'no' }
await fleet.useRedis(
  ...Object.entries({ ...tls, bind: '127.0.0.1', requirepass: 'p@ss' }).flatMap(([name, value]) => [
    `--${name}`,
    `${value}`,
  ]),
)
fleet.conf.runner.redis_url = `rediss://:p%40ss@127.0.0.1:${port}/1`

await t.test('a job runs over HTTPS, with Redis behind TLS and a password', async (t) => {
  const token = await fleet.token('admin', 'admin')
  const { url, child } = await fleet.start(
    'up',
    { api: { tls_cert: cert, tls_key: key } },
    { NODE_EXTRA_CA_CERTS: cert },
  )
  t.match(url, /^https:/)
  const headers = ['-H', `Authorization: Bearer ${token}`, '-H', 'Content-Type: application/json']
  const { stdout } = await runProgram([
    'curl',
    '-sS',
    '--cacert',
    cert,
    ...headers,
    '-d',
    '{"targets": ["web1"]}',
    `${url}/ping?wait=60`,
  ])
  t.equal(JSON.parse(stdout).phase, 'done')
  t.notMatch(child.stdout, /p(@|%40)ss/)
})

await t.test('a Redis whose certificate is not trusted, or half a key pair, is refused', async (t) => {
  await t.resolves((await fleet.start('api')).logged(/is not usable: self.signed certificate/))
  t.match(await fleet.exed(['-c', fleet.configure({ api: { tls_cert: cert } })]), {
    code: 1,
    stderr: /tls_key.*set both/,
  })
})
