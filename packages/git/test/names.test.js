import { Sandbox } from '@exed/testkit'
import t from 'tap'
import { Access, Remote, resolveRef, sshRepository } from '../dist/index.js'
import { parseRefs } from '../dist/refs.js'

const [A, B, C] = ['a', 'b', 'c'].map((digit) => digit.repeat(40))

await t.test('a listing gives commits, also for annotated tags, and the default branch', async (t) => {
  const listing = `ref: refs/heads/trunk\tHEAD
${A}\tHEAD
${A}\trefs/heads/trunk
${B}\trefs/tags/v1
${C}\trefs/tags/v1^{}
${B}\trefs/pull/1/head
`
  t.strictSame(parseRefs(listing), {
    commits: { HEAD: A, 'refs/heads/trunk': A, 'refs/tags/v1': C },
    head: 'trunk',
  })
})

await t.test('a tag never stands in for a branch of its name', async (t) => {
  const commits = { 'refs/heads/main': A, 'refs/tags/main': B, 'refs/heads/v1': C, 'refs/tags/v1': C }
  t.throws(() => resolveRef({ commits }, 'main'), /both a branch and a tag/)
  for (const [ref, commit] of [
    ['refs/heads/main', A],
    ['refs/tags/main', B],
    ['v1', C],
    ['absent', undefined],
    ['constructor', undefined],
  ])
    t.equal(resolveRef({ commits }, ref), commit, ref)
})

await t.test('an ssh repository has one name, however its URL is spelled', async (t) => {
  for (const [url, name] of [
    ['git@Example.com:Ops/site.git', 'example.com ops/site'],
    ['ssh://git@example.com:2222/ops/site/', 'example.com ops/site'],
    ['git+ssh://example.com/ops/site.git', 'example.com ops/site'],
    ['git@[::1]:site', '::1 site'],
    ['https://example.com/ops/site.git', undefined],
    ['/srv/site', undefined],
  ])
    t.equal(sshRepository(url), name, url)
})

await t.test("a URL's login reaches git by the environment alone, and only for its server", async (t) => {
  const repository = 'https://me:p%40ss@example.com/ops/site.git'
  const access = new Access({ repository, deployKeys: [] })
  t.equal(new Remote(repository, access).url, 'https://example.com/ops/site.git')
  const env = await access.with({}, [], async (given) => given)
  t.strictSame([env.EXED_GIT_USER, env.EXED_GIT_PASSWORD, env.GIT_TERMINAL_PROMPT], ['me', 'p@ss', '0'])
  t.match(env.GIT_CONFIG_PARAMETERS, "'credential.https://example.com.helper=!")
  t.notMatch(env.GIT_CONFIG_PARAMETERS, /p(@|%40)ss/)
})

await t.test('a login may stand in a file, as people save it', async (t) => {
  const box = new Sandbox()
  t.teardown(() => box.close())
  const loginFile = box.write('login', '\ufeffme:p@ss:w/rd%41\r\n')
  const envOf = (file) =>
    new Access({ repository: 'https://example.com/site.git', loginFile: file, deployKeys: [] }).with(
      {},
      [],
      async (given) => given,
    )
  t.hasStrict(await envOf(loginFile), { EXED_GIT_USER: 'me', EXED_GIT_PASSWORD: 'p@ss:w/rd%41' })
  await t.rejects(envOf(box.write('bare', 'token\n')), /bare: expected one line, USER:PASSWORD$/)
})
