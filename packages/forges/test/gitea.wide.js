// The whole way, with a real forge.
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'
import { Gitea } from '../../../test/support/gitea.js'
import { HOOK_SECRET, planningHook, siteFiles } from '../../../test/support/pull-requests.js'
import { Repository } from '../../../test/support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const gitea = await Gitea.start(fleet)
const { admin } = gitea
const home = `/repos/${admin.name}/site`
await gitea.api('POST', '/user/repos', { name: 'site', default_branch: 'main' })
const motd = fleet.write('hosts/motd', 'old\n')
const site = await Repository.create(fleet, 'site', siteFiles(motd, 'old\n'))
await site.git('push', '-q', gitea.urlOf('site', admin), 'main')
const scopes = ['write:repository', 'write:issue']
const { sha1 } = await gitea.api('POST', `/users/${admin.name}/tokens`, { name: 'exed', scopes })

fleet.conf = {
  'project.site': {
    repository: gitea.urlOf('site'),
    refs: '*',
    sandbox: true,
    sandbox_read: fleet.path('hosts'),
  },
  'forge.git': { kind: 'gitea', url: gitea.url, token_file: fleet.write('gitea.token', `${sha1}\n`) },
  'hook.review': planningHook('git'),
}
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const config = { url: `${exed.url}/hooks/review`, content_type: 'json', secret: HOOK_SECRET }
await gitea.api('POST', `${home}/hooks`, {
  type: 'gitea',
  active: true,
  events: ['push', 'pull_request'],
  config,
})

const commentsOn = (number) => gitea.api('GET', `${home}/issues/${number}/comments`)
const reported = (number, pattern) =>
  waitFor(
    `a comment with ${pattern}`,
    async () => (await commentsOn(number)).find(({ body }) => pattern.test(body)),
    120,
  )
const statusOf = async (commit) => (await gitea.api('GET', `${home}/commits/${commit}/status`)).statuses?.[0]

await t.test('a pull request, and a push to it', async (t) => {
  const hostile = '```\n<h1>big</h1> [link](http://127.0.0.1:1)\n'
  await site.onBranch('motd', siteFiles(motd, hostile, { name: '`</code><h1>big</h1>', command: 'true' }))
  await site.git('push', '-q', gitea.urlOf('site', admin), 'motd')
  const { number } = await gitea.api('POST', `${home}/pulls`, {
    head: 'motd',
    base: 'main',
    title: 'A new motd',
  })
  const { body } = await reported(number, /would change/)
  const rendering = await fetch(`${gitea.url}/api/v1/markdown`, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      authorization: `Basic ${btoa(`${admin.name}:${admin.password}`)}`,
    },
    body: JSON.stringify({ Mode: 'comment', Text: body }),
  })
  const html = await rendering.text()
  t.equal(html.match(/&lt;h1&gt;big/g).length, 2, "the branch's text is shown")
  t.notMatch(html, /<h1|href="http:\/\/127.0.0.1:1"/, 'and stays text')

  await site.git('checkout', '-q', 'motd')
  const commit = await site.commit(siteFiles(motd, 'old\n'))
  await site.git('checkout', '-q', 'main')
  await site.git('push', '-q', gitea.urlOf('site', admin), 'motd')
  await reported(number, /No host would change/)
  t.match(await statusOf(commit), { status: 'success', context: 'exed/review' })
  t.equal((await commentsOn(number)).length, 1)
  t.equal((await exed.get('/jobs', { operate: 'runbook' })).body.length, 2, 'a push by itself starts nothing')
})

await t.test('one from a fork waits for an approval', async (t) => {
  const guest = await gitea.addUser('guest')
  await gitea.api('POST', `${home}/forks`, {}, guest)
  const commit = await site.onBranch('theirs', siteFiles(motd, 'from the fork\n'))
  await site.git('push', '-q', gitea.urlOf('site', guest).replace(`/${admin.name}/`, '/guest/'), 'theirs')
  const { number } = await gitea.api(
    'POST',
    `${home}/pulls`,
    { head: 'guest:theirs', base: 'main', title: 'Mine' },
    guest,
  )
  await reported(number, /waits for an admin's approval/)
  t.equal((await statusOf(commit)).status, 'pending')

  const [jid] = (await exed.get('/jobs', { phase: 'awaiting_approval' })).body
  await exed.post(`/jobs/${jid}/approve`)
  t.match((await reported(number, /would change/)).body, '+from the fork')
})

await t.test('the doctor checks the forge', async (t) => {
  const wrong = { 'forge.git': { token_file: fleet.write('wrong.token', 'f'.repeat(40)) } }
  t.match(
    (await fleet.exed(['doctor', '-c', fleet.configure(wrong)])).stdout,
    /^failure +forge +GET \/user gave 401/m,
  )
})
