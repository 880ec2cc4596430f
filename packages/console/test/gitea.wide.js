import { freePort } from '@exed/testkit'
import t from 'tap'
import { launchBrowser } from '../../../test/support/browser.js'
import { Gitea } from '../../../test/support/gitea.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const [gitea, browser] = await Promise.all([Gitea.start(fleet), launchBrowser(t)])
const [ann, guest] = [await gitea.addUser('ann'), await gitea.addUser('guest')]
await gitea.api('POST', '/orgs', { username: 'acme' })
for (const [name, member] of Object.entries({ deployers: ann, readers: guest })) {
  const team = await gitea.api('POST', '/orgs/acme/teams', { name, permission: 'read', units: ['repo.code'] })
  await gitea.api('PUT', `/teams/${team.id}/members/${member.name}`)
}
const port = await freePort()
const { client_id, client_secret } = await gitea.api('POST', '/user/applications/oauth2', {
  name: 'EXEd',
  confidential_client: true,
  redirect_uris: [`http://127.0.0.1:${port}/login/callback`],
})
const server = await fleet.start('api', {
  api: { listen_port: port },
  'oidc.gitea': { issuer: gitea.url, client_id, client_secret_file: fleet.write('secret', client_secret) },
  'grant.deployers': { provider: 'gitea', 'claim.groups': 'acme:deployers', role: 'operator' },
})

async function signIn({ name, password }) {
  const page = await (await browser.newContext()).newPage()
  await page.goto(server.url)
  await page.getByRole('button', { name: 'Continue with gitea' }).click()
  await page.locator('#user_name').fill(name)
  await page.locator('#password').fill(password)
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Authorize Application' }).click()
  return page
}

await t.test('a member of a team signs in with Gitea', async (t) => {
  const page = await signIn(ann)
  await page.getByRole('button', { name: 'Sign out' }).waitFor()
  const token = await page.evaluate(() => sessionStorage.getItem('exed.token'))
  t.hasStrict((await server.as(token).get('/whoami')).body, { name: 'ann@example.com', role: 'operator' })
})

await t.test('one of another team is told which groups came', async (t) => {
  const page = await signIn(guest)
  t.match(await page.getByRole('alert').textContent(), 'gitea sent groups = "acme", "acme:readers";')
})
