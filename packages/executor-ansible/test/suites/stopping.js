import { isRunning, signal, waitFor } from '@exed/testkit'

export async function stopping(t, { fleet, exed }) {
  await t.test('cancel ends the command on the host, by TERM and then KILL', async (t) => {
    const gate = fleet.gate('stubborn')
    const orphan = `(setsid sleep 600 >/dev/null 2>&1 & echo $! > ${fleet.path('orphan')})`
    const cmd = `[ $FLEET_HOST = web2 ] && exit; exec 2>/dev/null; trap 'touch ${fleet.path('got-term')}' TERM; ${orphan}; ${gate.cmd}`
    const jid = await exed.submit('/execute', { targets: ['web'], cmd })
    await gate.reached()
    await waitFor('web2', async () => (await exed.job(jid)).hosts.web2)

    t.equal((await exed.post(`/jobs/${jid}/cancel`)).status, 202)
    const job = await exed.ended(jid)
    t.match(job, { phase: 'cancelled', state: 2, hosts: { web1: 3, web2: 5 } })
    t.match(job.return_data.web1, [{ status: 3, rtc: -1, stopped: /^confirmed/, msg: /^cancelled by/ }])
    t.ok(fleet.has('got-term'), 'TERM came first')
    t.notOk(gate.isRunning(), 'the command has ended')
    t.notOk(isRunning(Number(fleet.read('orphan'))), 'what it had sent to the background ended too')
  })

  await t.test("a cancelled deploy spares an earlier step's daemon and runs no later step", async (t) => {
    const gate = fleet.gate('deploy')
    fleet.role('daemon', [
      { shell: `nohup sleep 600 >/dev/null 2>&1 & echo $! > ${fleet.path('daemon')}` },
      { name: 'hang', shell: gate.cmd },
      { command: `touch ${fleet.path('later')}` },
    ])
    const jid = await exed.submit('/deploy', { targets: ['web1'], role: 'daemon' })
    await gate.reached()
    const daemon = Number(fleet.read('daemon'))
    t.teardown(() => signal(daemon, 'SIGKILL'))

    await exed.post(`/jobs/${jid}/cancel`)
    const job = await exed.ended(jid)
    t.match(job.return_data.web1.at(-1), { name: /hang/, status: 3, stopped: /^confirmed/ })
    t.strictSame([gate.isRunning(), isRunning(daemon), fleet.has('later')], [false, true, false])
  })

  await t.test('a step that runs as another user is stopped too', async (t) => {
    const open = fleet.write('open/pid', '', 0o666)
    fleet.role('other', [{ shell: `echo $$ > ${open}; sleep 600`, become: true, become_user: 'nobody' }])
    const jid = await exed.submit('/deploy', { targets: ['web1'], role: 'other' })
    const pid = await waitFor('the step', () => Number(fleet.read(open)))
    await exed.post(`/jobs/${jid}/cancel`)
    t.strictSame(
      [(await exed.ended(jid)).return_data.web1.at(-1).stopped, isRunning(pid)],
      ['confirmed', false],
    )
  })

  await t.test('a step that cannot be traced is not reported as stopped', async (t) => {
    const gate = fleet.gate('raw')
    t.teardown(gate.open)
    fleet.role('raw', [{ raw: gate.cmd }])
    const jid = await exed.submit('/deploy', { targets: ['web1'], role: 'raw' })
    await gate.reached()
    await exed.post(`/jobs/${jid}/cancel`)
    t.match((await exed.ended(jid)).return_data.web1.at(-1), {
      stopped: 'unconfirmed',
      msg: /could not confirm/,
    })
  })
}
