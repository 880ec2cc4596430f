import { mkdirSync, readdirSync, renameSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { readSmallFile } from '@exed/core/files'
import { launch } from '@exed/core/launcher'
import { capture } from '@exed/core/programs'
import { descendantsOf, isRunning, Sandbox, waitFor } from '@exed/testkit'
import t from 'tap'
import { OpenSandbox, prove } from '../dist/index.js'

const box = new Sandbox()
t.teardown(() => box.close())
const NOTHING = { reads: [], writes: [], tools: [], hidden: [], variables: [] }

async function open(t, extent) {
  const sandbox = await OpenSandbox.open({ ...NOTHING, ...extent })
  t.teardown(() => sandbox.close())
  const run = (script, env = {}) =>
    capture(['/bin/sh', '-c', script], { sandbox, env: { ...sandbox.environment, ...env } })
  return { sandbox, run, said: async (script, env) => (await run(script, env)).stdout.trim() }
}

await t.test('a hidden file among those that it sees stays hidden, however it is saved', async (t) => {
  box.write('repo/site.yml', 'play')
  const secret = box.write('repo/exed.conf', 'secret')
  box.write('repo/.exed.conf.swp', 'secret')
  box.write('repo/data/key', 'secret')
  const later = box.path('repo/deep/tokens.json')
  const { sandbox, said } = await open(t, {
    reads: [box.path('repo')],
    hidden: [secret, later, box.path('repo/data')],
  })
  t.equal(await said(`cd ${box.path('repo')}; grep -r . .`), './site.yml:play')

  const script = `echo ready; read -r _; cd ${box.path('repo')}; grep -r . .`
  const running = launch(['/bin/sh', '-c', script], { sandbox, env: sandbox.environment })
  let output = ''
  running.stdout.on('data', (text) => (output += text))
  await waitFor('it to start', () => output)
  renameSync(box.write('draft', 'secret'), secret)
  box.write(later, 'secret')
  running.stdin.end()
  await waitFor('it to end', () => running.stdout.readableEnded)
  t.equal(output, 'ready\n./site.yml:play\n', 'also for a process that is running')

  box.write('repo/new.yml', 'play')
  t.equal(sandbox.isOutdated, true, 'a new file beside it calls for a new sandbox')
})

await t.test('what it may not change fails loudly, and what it may is shared by its processes', async (t) => {
  box.write('system/file', '')
  mkdirSync(box.path('out'))
  const { sandbox, run, said } = await open(t, { reads: [box.path('system')], writes: [box.path('out')] })
  for (const path of [
    '/etc/planted',
    '/usr/planted',
    '/planted',
    box.path('system/file'),
    `${sandbox.handed}/planted`,
  ])
    t.match((await run(`echo x > ${path}`)).stderr, /Read-only file system/, path)
  await run(`echo one > ${box.path('out/file')}; echo two > /tmp/file; echo three > ~/file`)
  t.equal(box.read('out/file'), 'one\n')
  t.equal(await said('cat /tmp/file ~/file'), 'two\nthree')
  t.equal(await (await open(t, {})).said('cat /tmp/file ~/file'), '', 'but not by another sandbox')
  t.equal(sandbox.isOutdated, false)
})

await t.test('it cannot put a link in the way of the mounts of its next process', async (t) => {
  const tree = dirname(box.write('deep/down/tree/file', 'own'))
  const { run, said } = await open(t, { reads: [tree] })
  t.match((await run(`mv ${box.dir} /tmp/moved`)).stderr, /busy|Read-only/)
  t.not((await run('unshare --user --mount true')).code, 0, 'nor from a namespace of its own')
  await run(
    `mv ${box.path('deep')} ${box.path('moved')}; ln -s /oldroot${box.path('victim')} ${box.path('deep')}`,
  )
  t.equal(await said(`cat ${tree}/file`), 'own')
  t.equal(box.has('victim'), false)
})

await t.test('its variables and its directory stay data, and take effect only inside', async (t) => {
  const { sandbox, run, said } = await open(t, { variables: ['TAP'] })
  await t.rejects(run(':', { X: 'x\0--bind\0/\0/mnt' }), /NUL character/)
  await t.rejects(capture(['true'], { sandbox, env: {}, cwd: '/\0--bind' }), /NUL character/)
  const { stderr } = await run(':', { LD_PRELOAD: '/nowhere.so' })
  t.equal(stderr.match(/nowhere\.so/g).length, 1, 'only the shell tries to load it')
  process.env.PLANTED = 'secret'
  t.notMatch(await (await open(t, {})).said('env; cat /proc/*/environ /proc/*/cmdline'), /secret/)
  t.equal(await (await open(t, { variables: ['PLANTED'] })).said('echo $PLANTED'), 'secret')
  t.equal(await said('grep -c "Cap[EB].*0000000000000000" /proc/self/status'), '2', 'it has no privilege')
})

await t.test('EXEd follows no link out of it', async (t) => {
  const tree = dirname(box.write('linked/own', 'own'))
  symlinkSync(box.write('elsewhere', 'secret'), `${tree}/out`)
  symlinkSync('own', `${tree}/in`)
  const { sandbox, run } = await open(t, { writes: [tree] })
  t.throws(() => readSmallFile(`${tree}/out`), /leads out of the project/)
  t.equal(String(readSmallFile(`${tree}/in`)), 'own')
  await run(`ln -s ${box.path('elsewhere')} /tmp/socket`)
  t.throws(() => sandbox.openTemporary('/tmp/socket'), /leads out of the sandbox/)
  await sandbox.close()
  t.equal(String(readSmallFile(`${tree}/out`)), 'secret', 'a project with no sandbox may have such links')
})

await t.test('a directory that holds something hidden cannot be written to', async (t) => {
  await t.rejects(
    OpenSandbox.open({ ...NOTHING, writes: [box.path('repo')], hidden: [box.path('repo/exed.conf')] }),
    /repo cannot be written to, since it holds .*exed\.conf/,
  )
})

await t.test('nothing is left of it', async (t) => {
  const { sandbox, run } = await open(t, {})
  const before = new Set(descendantsOf(process.pid))
  await run(
    'setsid sleep 600 </dev/null >/dev/null 2>&1 & mkdir /tmp/locked; touch /tmp/locked/x; chmod 0 /tmp/locked',
  )
  const daemon = 'setsid sleep 600 9>&- </dev/null >/dev/null 2>&1 & echo ready; read -r _'
  const resident = launch(['/bin/sh', '-c', daemon], { sandbox, env: sandbox.environment, outlives: true })
  await new Promise((resolve) => resident.stdout.once('data', resolve))
  const started = descendantsOf(process.pid).filter((pid) => !before.has(pid))
  t.ok(started.length >= 4, 'the daemon is running')
  resident.stdin.end()
  await sandbox.close()
  await waitFor('its processes to end', () => !started.some(isRunning))
  t.throws(() => readdirSync(dirname(sandbox.handed)), { code: 'ENOENT' })
})

await t.test('the proof tells a sandbox that leaks from one that does not', async (t) => {
  const [data, file] = [box.path('data'), box.write('conf/exed.conf', 'secret')]
  t.strictSame(await prove((await open(t, {})).sandbox, [data], [file]), [])
  const leaks = await prove((await open(t, { reads: [data, dirname(file)] })).sandbox, [data], [file])
  t.strictSame(leaks.map(dirname), [data, dirname(file)])
})
