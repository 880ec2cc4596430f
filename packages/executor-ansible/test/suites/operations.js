import { AS_ROOT, mustRun } from '@exed/testkit'

/** A service whose actions go into the file "actions". */
export async function installInitScript(t, fleet) {
  const name = `exed-test-${process.pid}`
  const script = fleet.write(
    'init-script',
    `#!/bin/sh
cd ${fleet.dir}
case $1 in
  status) [ -e running ] && echo 'is running' || { echo 'is not running'; exit 3; } ;;
  start) touch running; echo start >> actions ;;
  stop) rm -f running; echo stop >> actions ;;
  *) echo "$1" >> actions ;;
esac
`,
  )
  await mustRun([...AS_ROOT, 'install', '-m', '755', script, `/etc/init.d/${name}`])
  t.teardown(() => mustRun([...AS_ROOT, 'rm', `/etc/init.d/${name}`]))
  return name
}

export async function operations(t, { fleet, exed }) {
  await t.test('patterns are matched by Ansible', async (t) => {
    for (const [pattern, hosts] of [
      ['*', ['db1', 'down', 'web1', 'web2']],
      ['web:!web1', ['web2']],
      ['~(web|db)1', ['db1', 'web1']],
      ['web[9]', []],
      ['localhost', []],
      ['--version', []],
      [`@${fleet.write('limit', 'web1')}`, []],
    ]) {
      t.strictSame((await exed.get('/target', { pattern })).body.toSorted(), hosts, pattern)
    }
    t.match(await exed.get('/target', { pattern: '~(' }), {
      status: 400,
      body: { message: /pattern "~\(" is not valid/ },
    })
  })

  await t.test('ping and facter', async (t) => {
    const { body } = await exed.get('/ping', { target: ['web1', 'down'] })
    t.strictSame(body.web1, { status: 1 })
    t.match(body.down, { status: 4, msg: /Connection refused/ })
    const facts = await exed.get('/facter', { target: 'web1', filter: 'ansible_system' })
    t.strictSame(facts.body, { web1: { status: 1, facts: { ansible_system: 'Linux' } } })
  })

  await t.test('a command reaches the shell byte for byte, with no input and no terminal', async (t) => {
    const text = `{{ lookup('pipe', 'touch ${fleet.path('looked-up')}') }} {% x %} {{.Names}} chdir=/tmp creates=/ \\n "é\n  $HOME ~`
    const cmd = `cat <<'END'\n${text}\nEND\ncat; [ -t 0 ] || [ -t 1 ] || printf 'none\\377\\n\\n' >&2; exit 7`
    const { body } = await exed.get('/execute', { target: ['web1', 'down'], cmd })
    t.strictSame(body.web1, {
      status: 3,
      rtc: 7,
      stdout: text,
      stderr: 'none\uFFFD',
      msg: 'the command exited with 7',
    })
    t.match(body.down, { status: 4, rtc: -1, stdout: /^$/, stderr: /^$/ })
    t.notOk(fleet.has('looked-up'), 'the lookup was not evaluated')
  })

  await t.test('100 MB with no newline is cut', async (t) => {
    const { web1 } = (await exed.get('/execute', { target: 'web1', cmd: 'head -c 100000000 /dev/zero' })).body
    t.strictSame([web1.status, web1.truncated, web1.stdout.length], [5, true, 2 ** 20])
  })

  await t.test('service drives a real init script', async (t) => {
    const name = await installInitScript(t, fleet)
    const service = async (query) =>
      (await exed.get('/service', { target: 'web2', name, ...query })).body.web2

    t.strictSame(await service({ state: 0, check: 1 }), { status: 5 })
    t.equal(fleet.read('actions'), '', 'a dry run starts nothing')
    t.strictSame(await service({ state: 0 }), { status: 5 })
    t.strictSame(await service({ state: 'started' }), { status: 1 })
    t.strictSame(await service({ state: 2, graceful: 'True' }), { status: 5 })
    t.strictSame(await service({ state: 1 }), { status: 5 })
    t.equal(fleet.read('actions'), 'start\nreload\nstop\n')
    t.match(await service({ name: 'no-such-service', state: 0 }), { status: 3, msg: /no-such-service/ })
  })
}
