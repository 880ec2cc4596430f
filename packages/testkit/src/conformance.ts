import assert from 'node:assert/strict'
import type { CommandEntry } from '@exed/core'
import { isRunning, signal } from './child.js'
import type { Fleet } from './fleet.js'
import { parseEvents, type Server } from './server.js'
import { waitFor } from './wait.js'

export interface Subject {
  fleet: Fleet
  /** An `exed up` of that fleet, with the default max_output. */
  exed: Server
  /** The name of the executor under test. */
  executor: string
}

async function execute({ exed, executor }: Subject, cmd: string, more = {}): Promise<CommandEntry> {
  const reply = await exed.get<{ web1: CommandEntry }>('/execute', { target: 'web1', cmd, executor, ...more })
  assert.equal(reply.status, 200, JSON.stringify(reply.body))
  return reply.body.web1
}

const pidIn = (fleet: Fleet, name: string) => Number(fleet.read(name))

/** What every executor that runs commands has to do. Each case throws if it does not. */
export const CONFORMANCE: Record<string, (subject: Subject) => Promise<void>> = {
  async 'the exit code decides the status, and the streams stay apart'(subject) {
    assert.deepEqual(await execute(subject, 'printf " a\\n\\nb \\n\\n"; echo c >&2'), {
      status: 5,
      rtc: 0,
      stdout: ' a\n\nb ',
      stderr: 'c',
    })
    const { status, rtc, msg } = await execute(subject, 'exit 255')
    assert.deepEqual([status, rtc, typeof msg], [3, 255, 'string'])
    assert.equal((await execute(subject, 'kill -9 $$')).rtc, 137)
  },

  async 'the command arrives byte for byte, and has no input and no terminal'(subject) {
    // Only here, since the SDK takes longer to load than the rest of the testkit.
    const { quote } = await import('@exed/core')
    const text = `{{ 7 * 7 }} $HOME \`id\` 'a' "b" \\n %s é😀\n\t-n chdir=/`
    const { stdout } = await execute(
      subject,
      `cat; [ -t 0 ] || [ -t 1 ] || printf %s ${quote(text)}; printf '\\0\\377'`,
    )
    assert.equal(stdout, `${text}\0\uFFFD`)
  },

  async 'each host gets its own entry and its name, and nothing carries over'(subject) {
    const first = await execute(subject, 'pwd; cd /dev; export LEFT=over')
    const { exed, executor } = subject
    const job = await exed.run('/execute', {
      targets: ['web1', 'web2'],
      executor,
      cmd: 'echo $EXED_HOST$LEFT >&2; pwd',
    })
    assert.deepEqual(job.return_data.web1, [{ ...first, stderr: 'web1' }])
    assert.equal((job.return_data.web2 as CommandEntry[])[0]!.stderr, 'web2')
  },

  async 'output past the limit is cut and marked, and live output agrees with the entry'({ exed, executor }) {
    const job = await exed.run('/execute', {
      targets: ['web1'],
      executor,
      cmd: 'head -c 5000000 /dev/zero | tr "\\0" x; echo end >&2',
    })
    const { stdout, ...rest } = (job.return_data.web1 as CommandEntry[])[0]!
    assert.deepEqual([stdout.length, rest], [2 ** 20, { status: 5, rtc: 0, stderr: 'end', truncated: true }])
    const live = parseEvents((await exed.get<string>(`/jobs/${job.jid}/events`)).body)
      .map(({ data }) => data as { stream?: string; text: string })
      .filter(({ stream }) => stream === 'stdout')
    assert.ok(stdout.startsWith(live.map(({ text }) => text).join('')))
  },

  async 'secrets arrive in the environment, and in no argument'({ fleet, exed, executor }) {
    const secret = `it's ${Date.now()}\n$HOME`
    const cmd = 'printf %s "$KEY" | wc -c; cat /proc/[0-9]*/cmdline 2>/dev/null | tr "\\0" "\\n" > "$LIST"'
    const list = fleet.path('arguments')
    const job = await exed.run('/execute', {
      targets: ['web1'],
      executor,
      cmd,
      secret_vars: { KEY: secret, LIST: list },
    })
    assert.equal(Number((job.return_data.web1 as CommandEntry[])[0]!.stdout), secret.length)
    assert.ok(fleet.read(list).includes('wc -c') && !fleet.read(list).includes(secret.slice(5, 18)))
  },

  async 'commands run side by side'(subject) {
    const gate = subject.fleet.gate('side-by-side')
    const slow = execute(subject, gate.cmd)
    await gate.reached()
    assert.equal((await execute(subject, 'echo quick')).stdout, 'quick')
    gate.open()
    assert.equal((await slow).rtc, 0)
  },

  async 'cancel ends the command and its children, by TERM and then KILL'({ fleet, exed, executor }) {
    const gate = fleet.gate('conformance')
    const child = `sleep 600 & echo $! > ${fleet.path('child')}`
    const cmd = `exec 2>/dev/null; trap 'touch ${fleet.path('termed')}' TERM; ${child}; ${gate.cmd}`
    const jid = await exed.submit('/execute', { targets: ['web1'], executor, cmd })
    await gate.reached()
    await exed.post(`/jobs/${jid}/cancel`)
    const job = await exed.ended(jid)
    const { status, rtc, stopped } = (job.return_data.web1 as CommandEntry[])[0]!
    assert.deepEqual([job.phase, status, rtc, stopped], ['cancelled', 3, -1, 'confirmed'])
    assert.deepEqual(
      [fleet.has('termed'), gate.isRunning(), isRunning(pidIn(fleet, 'child'))],
      [true, false, false],
    )
  },

  async 'a GET stops when it times out, or when its client goes away'(subject) {
    const { fleet, exed, executor } = subject
    assert.match(
      (await execute(subject, fleet.gate('late').cmd, { timeout: 0.5 })).msg!,
      /^timed out after 0.5 s/,
    )
    const gate = fleet.gate('abandoned')
    const client = new AbortController()
    const call = exed.call('GET', '/execute', {
      query: { target: 'web1', executor, cmd: gate.cmd },
      signal: client.signal,
    })
    await gate.reached()
    client.abort()
    await assert.rejects(call)
    await waitFor('the command to end', () => !gate.isRunning())
  },

  async 'a daemon outlives the command that started it, even if it keeps writing'(subject) {
    const { fleet } = subject
    const loop = `while echo noise && echo >> ${fleet.path('beats')}; do sleep 0.1; done`
    assert.equal((await execute(subject, `(${loop}) & echo $! > ${fleet.path('noisy')}`)).rtc, 0)
    const beats = fleet.read('beats').length
    await waitFor('the daemon to go on', () => fleet.read('beats').length > beats + 2, 20).finally(() =>
      signal(pidIn(fleet, 'noisy'), 'SIGKILL'),
    )
  },
}
