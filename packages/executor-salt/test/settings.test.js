// What needs no Salt. The rest is in wide/, since Salt comes from PyPI.
import { mkdirSync } from 'node:fs'
import { Fleet, freePort, runProgram } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const url = `http://127.0.0.1:${await freePort()}`
const conf = (salt) => ({
  runner: { executor: 'salt' },
  salt: { url, username: 'exed', password: 'hunter22', ...salt },
})

await t.test('what is wrong with [salt] is named, and no password is shown', async (t) => {
  for (const [salt, message] of [
    [{ url: undefined }, /\[salt\] url is not set/],
    [{ url: 'salt.example.com:8000' }, /url: expected the URL of salt-api/],
    [{ url: 'https://exed:hunter22@salt.example.com' }, /with no login in it/],
    [{ password_file: 'file' }, /one of password and password_file/],
    [{ ca_file: 'missing.pem' }, /ca_file missing.pem cannot be read/],
    [{ password: undefined, password_file: 'missing' }, /password_file missing cannot be read/],
    [{}, /salt-api at http.*ECONNREFUSED.*correct \[salt\] url/s],
  ]) {
    const { code, stdout } = await fleet.exed(['doctor', '-c', fleet.configure(conf(salt))])
    t.match([code, stdout, stdout.includes('hunter22')], [1, message, false])
  }
})

await t.test('it starts while salt-api is down, and says so', async (t) => {
  const exed = await fleet.start('up', conf())
  t.match(await exed.get('/ping', { target: 'web1' }), {
    status: 503,
    body: { code: 'inventory_unavailable', message: /ECONNREFUSED/ },
  })
})

await t.test("an operator's own plugin of that name keeps its place", async (t) => {
  fleet.write(
    'modules/salt.mjs',
    `import { defineExecutor } from '@exed/core'
export default defineExecutor({ name: 'salt', create: ({ settings }) => ({ operations: {
  async *ping({ hosts }) { for (const host of hosts) yield { type: 'entry', host, entry: { status: 3, msg: settings.url } } },
} }) })`,
  )
  const exed = await fleet.start('up', { runner: { executor: 'salt' }, salt: { url: 'mine' } })
  t.strictSame((await exed.get('/ping', { target: 'web1' })).body, { web1: { status: 3, msg: 'mine' } })
})

await t.test('the set-up asks for Ansible only if it will be used', async (t) => {
  mkdirSync(fleet.path('bin'))
  fleet.write('bin/redis-server', '', 0o755)
  fleet.write('salted/exed.conf', '\ufeff[runner]\r\nExecutor = Salt\r\n')
  const script = new URL('../../../scripts/setup/system-packages.js', import.meta.url)
  const check = `await (await import('${script.href}')).ensureSystemPackages([])`
  // With no package manager on the PATH, it can only say what is missing.
  const setUp = (env) =>
    runProgram([process.execPath, '--input-type=module', '-e', check], {
      env: { PATH: fleet.path('bin'), INIT_CWD: fleet.dir, ...env },
    })
  t.match((await setUp()).stderr, /install ansible-playbook/)
  for (const env of [{ EXED_RUNNER_EXECUTOR: 'salt' }, { INIT_CWD: fleet.path('salted') }])
    t.hasStrict(await setUp(env), { code: 0, stderr: '' })
})
