import { mustRun, waitFor } from '@exed/testkit'
import t from 'tap'
import { siteFiles } from '../../../test/support/pull-requests.js'
import { block, span } from '../dist/markdown.js'
import { commentOf } from '../dist/report.js'
import { planningFleet } from './planning.js'

await t.test("a branch's text stays text, and a comment stays within its bounds", async (t) => {
  t.equal(span('a`b\n@all <b>'), '`` a`b @all <b> ``')
  t.equal(block(['````', '/merge', '\x1b[2J']), '`````text\n ````\n /merge\n\\u001b[2J\n`````')
  const changes = Array.from({ length: 200 }, (_, task) => ({
    task: `${task}`,
    hosts: ['web1'],
    lines: Array(100).fill('+é'.repeat(100)),
  }))
  const findings = {
    changedHosts: ['web1'],
    changes,
    failures: [],
    madeForReal: [],
    unjudged: [],
    dropped: 0,
  }
  const comment = commentOf(
    { plan: {}, job: { phase: 'done', endat: 1, targets: ['web1'] }, findings },
    'site',
    'https://x',
  )
  t.ok(Buffer.byteLength(comment) < 65_536)
  t.match(comment, /```\n\n[^]*There is more than fits here\.\n\n\[The whole plan\]\(https:\/\/x\)$/)
})

await t.test('a pull request gets a status and a comment, and its plan is never applied', async (t) => {
  const { fleet, origin, motd, forges, start, reported } = await planningFleet(t)
  const exed = await start()
  const text = "new {{ lookup('env', 'DB_PASSWORD') }}\n{{ of_a_file.word }} {{ inline }}\n"
  const vault = (...args) =>
    mustRun(['ansible-vault', ...args, '--vault-password-file', 'vault-password'], { cwd: fleet.dir })
  await vault(
    'encrypt',
    fleet.write('origin/group_vars/web/vault.yml', 'of_a_file: {word: in-a-vaulted-file}\n'),
  )
  fleet.write(
    'origin/group_vars/web/inline.yml',
    `${await vault('encrypt_string', '--name', 'inline', 'in-a-vaulted-text')}\nface: 1\n`,
  )
  const commit = await origin.onBranch(
    'feature/motd',
    siteFiles(motd, text, { name: 'Reload', command: 'true' }),
  )
  const { github } = forges
  const { status, body } = await github.deliver(exed, { number: 1, commit, branch: 'feature/motd' })
  t.equal(status, 201)

  const comment = await reported(github, 1, /would change/)
  t.match(comment.body, 'These hosts would change: `web[1-2]`')
  t.match(comment.body, /`Write the motd` on `web\[1-2\]`\n\n```diff\n[^]*\+new \*{8}\n/)
  t.match(
    comment.body,
    /\n\+(\*{8}|\$REDACTED\$) (\*{8}|\$REDACTED\$)\n```/,
    'what its vaults hold is masked too',
  )
  t.match(comment.body, '- `Reload`\n- `smoke: execute cannot do a dry run`')
  t.match(comment.body, `(https://exed.example.com/ui/#/jobs/${body.jid})`)
  t.equal(github.commentsOn(1).length, 1)
  await waitFor('the status', () => github.statusOf(commit).state === 'success')
  t.match(github.statusOf(commit), {
    name: 'exed/github',
    description: '2 of 2 hosts would change, and 2 steps could not be judged',
  })
  t.equal(fleet.read(motd), 'old\n')

  t.match(await exed.job(body.jid), {
    commit,
    ref: 'feature/motd',
    pull_request: { forge: 'github', number: 1 },
  })
  const [step] = (await exed.job(body.jid)).steps
  for (const path of [`${body.jid}/apply`, `${step.jid}/apply`, `${body.jid}/retry`])
    t.match((await exed.post(`/jobs/${path}`, {})).body, {
      code: 'wrong_phase',
      message: 'it is the plan of a pull request',
    })
  t.equal(
    (await github.deliver(exed, { number: 2, commit, branch: 'other' })).status,
    204,
    'refs does not allow it',
  )
  t.equal(
    (await github.deliver(exed, { number: 1, commit, branch: 'feature/motd', action: 'labeled' })).status,
    204,
  )
})
