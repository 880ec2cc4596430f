import { readdirSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { siteFiles } from '../../../test/support/pull-requests.js'
import { planningFleet } from './planning.js'

const { fleet, origin, motd, trace, forges, start, reported } = await planningFleet(t)
const { github, gitlab } = forges
let exed = await start()
const branch = (name, ...rest) => origin.onBranch(name, siteFiles(motd, ...rest))

await t.test("none of a fork's code runs before an admin has approved it", async (t) => {
  const script = `#!/bin/sh\ntouch ${trace}/by-the-inventory\necho '{"web": ["web1", "web2"]}'\n`
  await origin.git('checkout', '-q', '-B', 'forked', 'main')
  fleet.write('origin/inventory', script, 0o755)
  const commit = await origin.commit(
    Object.fromEntries(Object.entries(siteFiles(motd, 'forked\n')).filter(([name]) => name !== 'inventory')),
  )
  await origin.git('checkout', '-q', 'main')
  await origin.git('update-ref', 'refs/merge-requests/1/head', commit)
  await origin.git('branch', '-D', 'forked')

  const disguised = await github.deliver(exed, { number: 1, commit, branch: 'feature/fork' })
  t.equal(
    (await exed.job(disguised.body.jid)).phase,
    'awaiting_approval',
    'a commit that no branch has counts as one',
  )
  await github.deliver(exed, { number: 1, commit, branch: 'feature/fork', action: 'close' })
  t.match(await exed.ended(disguised.body.jid), { phase: 'cancelled', error: 'its pull request was closed' })

  const { jid } = (await gitlab.deliver(exed, { number: 1, commit, branch: 'feature/fork', isFork: true }))
    .body
  await reported(gitlab, 1, /waits for an admin's approval/)
  for (const path of ['', '/actions', '/log']) await exed.get(`/jobs/${jid}${path}`)
  t.strictSame(readdirSync(trace), ['.keep'])

  await exed.post(`/jobs/${jid}/approve`)
  t.match((await reported(gitlab, 1, /would change/)).body, '+forked')
  t.strictSame(readdirSync(trace), ['.keep', 'by-the-inventory'])
  t.match(gitlab.statusOf(commit), {
    state: 'success',
    name: 'exed/gitlab',
    ref: 'refs/merge-requests/1/head',
  })
  t.equal(gitlab.commentsOn(1).length, 1)
})

await t.test('a newer push cancels the older plan, and a late delivery changes nothing', async (t) => {
  const slow = await branch('feature/two', 'slow\n', {
    shell: `touch ${trace}/slow; sleep 600`,
    check_mode: false,
  })
  const first = { number: 2, commit: slow, branch: 'feature/two', at: '2027-01-01T00:00:00Z' }
  const older = (await gitlab.deliver(exed, first)).body.jid
  await waitFor('the first plan', () => fleet.has('traces/slow'))
  const commit = await branch('feature/two', 'quick\n')
  await gitlab.deliver(exed, { ...first, commit, action: 'update', at: '2027-01-01T00:00:05Z' })
  t.match(await exed.ended(older), { phase: 'cancelled', error: 'a newer push replaced it' })
  t.equal((await gitlab.deliver(exed, { ...first, action: 'update' })).status, 204)
  await reported(gitlab, 2, /\+quick/)
  await waitFor('the status of the first', () => gitlab.statusOf(slow).state === 'canceled')
  t.equal(gitlab.commentsOn(2).length, 1)
})

await t.test(
  'a commit of another branch waits for an approval, and a closed pull request gets no plan',
  async (t) => {
    await branch('feature/seven', 'seven\n')
    const commit = await branch('unlisted', 'unlisted\n')
    const proposed = { number: 7, commit, branch: 'feature/seven', at: '2027-01-01T00:00:00Z' }
    t.equal((await exed.job((await github.deliver(exed, proposed)).body.jid)).phase, 'awaiting_approval')
    await github.deliver(exed, { ...proposed, action: 'close', at: '2027-01-01T00:00:09Z' })
    t.equal(
      (await github.deliver(exed, { ...proposed, action: 'update', at: '2027-01-01T00:00:05Z' })).status,
      204,
    )
  },
)

await t.test('a branch that is broken is told why, and holds up no other', async (t) => {
  const commit = await origin.onBranch('feature/broken', { inventory: '[web\n' })
  await github.deliver(exed, { number: 3, commit, branch: 'feature/broken' })
  t.match((await reported(github, 3, /could not be started/)).body, 'the inventory cannot be read')
  t.equal(github.statusOf(commit).state, 'failure')
  const failing = await branch('feature/failing', 'x', { name: 'Check', fail: { msg: 'not like this' } })
  await github.deliver(exed, { number: 4, commit: failing, branch: 'feature/failing' })
  t.match(
    (await reported(github, 4, /ended as failed/)).body,
    /`Check` on `web\[1-2\]`\n\n```text\nnot like this/,
  )
})

await t.test(
  'a forge that limits us, is down or loses its answers delays the report, across a restart',
  async (t) => {
    const commit = await branch('feature/five', 'five\n')
    const refuse = (status, headers) => (_request, response) => response.writeHead(status, headers).end('{}')
    const loseAnswer = (request, response, answer) =>
      /comments/.test(request.url) && request.method === 'POST' && answer() && response.destroy()
    github.faults = [refuse(403, { 'retry-after': 2 }), refuse(502), loseAnswer]
    const before = github.requests.length
    const { jid } = (await github.deliver(exed, { number: 5, commit, branch: 'feature/five' })).body
    t.equal((await exed.ended(jid)).phase, 'done', 'the job does not wait for it')
    await waitFor('the faults', () => github.faults.length === 0)
    t.ok(
      github.requests[before + 1] - github.requests[before] >= 2000,
      'it keeps the pause that was asked for',
    )
    github.faults = Array(1000).fill(refuse(503))
    await exed.child.stop('SIGKILL')
    github.faults = []
    exed = await start()
    await reported(github, 5, /\+five/)
    await waitFor('the status', () => github.statusOf(commit)?.state === 'success')
    t.equal(github.commentsOn(5).length, 1)
  },
)

await t.test('a worker that has no sandbox for the project does not run the plan', async (t) => {
  await exed.child.stop()
  exed = await start('api')
  await start('worker', {
    'project.site': { sandbox: false, sandbox_read: undefined, sandbox_write: undefined },
    'hook.github': { pull_requests: undefined },
    'hook.gitlab': { pull_requests: undefined },
  })
  const commit = await branch('feature/six', 'six\n')
  const { jid } = (await github.deliver(exed, { number: 6, commit, branch: 'feature/six' })).body
  t.match((await exed.ended(jid)).error, 'its worker has no sandbox for the project')
  const plain = await exed.run('/runbook', { project: 'site', runbook: 'site' })
  t.match(plain.error, 'its worker has no sandbox for the project', "nor another run's steps")
  const unsandboxed = {
    'project.site': { sandbox: false, sandbox_read: undefined, sandbox_write: undefined },
  }
  await t.rejects(
    start('api', unsandboxed),
    /pull_requests runs each branch's code, and so needs sandbox = true/,
  )
})
