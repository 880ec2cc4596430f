import t from 'tap'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t)
const exed = await fleet.start('up', { limits: { max_body: '64 KiB', max_depth: 8, max_targets: 3 } })
const refused = (status, message) => ({ status, body: { message, code: /^[a-z_]+$/ } })

await t.test('a bad query is refused, and names the field', async (t) => {
  for (const [path, status, message] of [
    ['/ping', 400, /target is required/],
    ['/ping?target=', 400, /^target/],
    ['/ping?target=,', 400, /target must be a host/],
    ['/ping?target=web1&chek=1', 400, /unknown parameter "chek"; did you mean "check"/],
    ['/execute?target=web1&cmd=true&check=1', 400, /check is refused.*dry run/],
    ['/execute?target=web1', 400, /cmd is required/],
    ['/execute?target=web1&cmd=+', 400, /cmd must be a shell command/],
    ['/execute?target=web1&cmd=a%00b', 400, /cmd must be a shell command/],
    ['/execute?target=web1&cmd=a&cmd=b', 400, /cmd is given twice/],
    ['/execute?target=web1&cmd=%ff', 400, /cmd is not percent-encoded UTF-8/],
    ['/execute?target=web1&cmd=true&timeout=soon', 400, /timeout must be a number/],
    ['/execute?target=web1&cmd=true&executor=other', 400, /executor must be one of scripted, ansible/],
    ['/ping?target=web1&executor=scripted', 400, /scripted cannot do ping/],
    ['/service?target=web1&name=a&state=3', 400, /state must be one of 0, 1, 2, started/],
    ['/service?target=web1&name=--now&state=0', 400, /name must be a service name/],
    ['/service?target=web1&name=a&state=0&graceful=maybe', 400, /graceful must be true or false/],
    ['/jobs?host_contains=web[1-2]', 400, /is a list of hosts/],
    ['/audit?host_contains=web1,web3', 400, /is a list of hosts/],
    ['/ping?target=web1&target=nobody', 404, /no host matches "nobody"/],
    ['/ping?target=web&target=!wbe2', 404, /no host matches "wbe2"/],
    ['/ping?target=localhost', 404, /no host matches/],
    ['/ping?target=all', 400, /4 targets are over 3, the limit max_targets/],
    ['/jobs/nonsense', 404, /no job "nonsense"/],
    ['/jobs/%zz', 400, /not a valid url/],
    ['/nothing', 404, /no GET \/nothing/],
    [`/ping?target=${'x'.repeat(140_000)}`, 413, /over the limit/],
  ]) {
    t.match(await exed.get(path), refused(status, message), path.slice(0, 70))
  }
})

await t.test('a bad body is refused, and names the field', async (t) => {
  const withVars = (text) => `{"targets": ["web1"], "role": "x", "extra_vars": ${text}}`
  for (const [body, status, message] of [
    [undefined, 400, /targets is required/],
    ['[]', 400, /the body must be an object/],
    ['{\n  "targets": ["web1"],\n  role: 1}', 400, /line 3, column 3/],
    [{ targets: 'web1', role: 'x' }, 400, /targets must be a list/],
    [{ targets: [], role: 'x' }, 400, /^targets/],
    [scripted({}, { check: 'true' }), 400, /check must be true or false/],
    [scripted({}, { partial: '{{ 1 }}' }), 400, /partial must be a tag with no "\{"/],
    [scripted({ users: { '{{ 1 }}': true } }), 400, /extra_vars.users has a key that looks like a template/],
    [scripted({}, { partial: ['a', ' '] }), 400, /partial has a blank tag/],
    [scripted({}, { become: false, become_user: 'www' }), 400, /become_user cannot go with/],
    ...['../x', '/etc', 'a/../../b', '-x', '{{x}}', '~root', '$HOME'].map((role) => [
      scripted({}, { role }),
      400,
      /role must be/,
    ]),
    ...['ansible_host', '_targets', '_role', 'inventory_hostname'].map((name) => [
      scripted({ [name]: 'x' }),
      400,
      /is reserved/,
    ]),
    [scripted({ a: [{ __ansible_vault: 'x' }] }), 400, /extra_vars.a.0.__ansible_vault is reserved/],
    ['{"taskopts": {"extra_vars": {"v": 1.10}}}', 400, /extra_vars.v is 1.10, which would arrive as 1.1/],
    [withVars('{"v": 1, "v": 2}'), 400, /extra_vars.v is given twice/],
    [withVars('{"v": "\\ud800"}'), 400, /not valid Unicode/],
    [withVars('{"__proto__": {}}'), 400, /cannot be a key/],
    [withVars('['.repeat(20_000)), 400, /limit max_depth/],
    [Buffer.from(withVars('\n{"v": "é"}'), 'latin1'), 400, /line 2 is not valid UTF-8/],
    [scripted({ v: 'x'.repeat(70_000) }), 413, /limit max_body/],
  ]) {
    t.match(await exed.post('/deploy', body), refused(status, message))
  }
  t.match(
    await exed.post('/ping', 'targets=web1', { 'content-type': 'text/plain' }),
    refused(415, /application\/json/),
  )
  t.strictSame((await exed.get('/jobs')).body, [], 'none of them made a job')
})

await t.test('a body reads alike however it was saved, and null means absent', async (t) => {
  const text =
    '\uFEFF{"targets": ["web1"],\r\n"role": "scripted", "partial": null, "timeout": 5.0, "extra_vars": {"v": "é", "n": 1e-07}}'
  for (const body of [
    Buffer.from(text),
    Buffer.from(text, 'utf16le'),
    Buffer.from(text.slice(1), 'utf16le').swap16(),
  ]) {
    const job = await exed.run('/deploy', body)
    t.strictSame(job.operate_args, {
      role: 'scripted',
      partial: null,
      timeout: 5,
      extra_vars: { v: 'é', n: 1e-7 },
    })
  }
})

await t.test('targets add up, and "!" narrows them', async (t) => {
  const { body } = await exed.get('/execute', {
    target: ['web*', '!web2'],
    targets: 'db',
    cmd: 'true',
  })
  t.strictSame(Object.keys(body), ['web1', 'db1'])
})

await t.test("without tokens, only this machine's own programs are served", async (t) => {
  const touch = (headers, method = 'GET') =>
    exed.call(method, '/execute', { query: { target: 'web1', cmd: `touch ${fleet.path('ran')}` }, headers })
  for (const headers of [
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'none' },
    { origin: 'https://example.com' },
    { origin: 'null' },
    { referer: 'http://127.0.0.1:1/' },
    { host: 'rebound.example.com' },
    { host: '127.0.0.1.example.com' },
    { 'x-forwarded-for': '127.0.0.1' },
    { forwarded: 'for=127.0.0.1' },
  ]) {
    t.match(await touch(headers), refused(403, /own programs/), JSON.stringify(headers))
  }
  t.equal((await touch({}, 'HEAD')).status, 404)
  t.notOk(fleet.has('ran'), 'nothing ran')
  t.equal((await exed.get('/healthz', {}, { via: '1.1 balancer' })).status, 200)
  t.equal((await touch({ origin: exed.url, 'sec-fetch-site': 'same-origin' })).status, 200)

  const open = await fleet.start('api', { auth: { open: true } })
  t.equal((await open.get('/targets', {}, { 'x-forwarded-for': '127.0.0.1' })).status, 200)
})

await t.test('OpenAPI is made from the schemas', async (t) => {
  const { paths } = (await exed.get('/openapi.json')).body
  t.match(paths['/deploy'].post.requestBody.content['application/json'].schema, {
    required: ['targets', 'role'],
  })
  t.ok(
    paths['/service'].get.parameters.some(({ name }) => name === 'graceful'),
    'the description has the parameters of a GET',
  )
  t.match(await exed.get('/docs/'), { status: 200, body: /swagger-ui/ })
})
