import { configFrom, ConfigSource, credentialsFor } from '@exed/config'
import t from 'tap'

const read = (text) => configFrom(new ConfigSource('exed.conf', text, {}))
const GRANT = `[oidc.corp]\nissuer = https://id.example.com\nclient_id = x\n[grant.ops]\nprovider = corp\nrole = operator\nclaim.groups = ops\n`

t.test('a section is read, and a grant can name it', async (t) => {
  const { credentials, providers } = read(
    `[credential.AWS]\nfile.Kube_Config = /k\nvault_password_file = a@/a, /b\n${GRANT}credentials = aws`,
  )
  t.match(credentials[0], {
    name: 'aws',
    projects: ['default'],
    files: { Kube_Config: '/k' },
    vault_password_file: [{ id: 'a', path: '/a' }, { path: '/b' }],
  })
  t.strictSame(providers[0].grants[0].rights.credentials, ['aws'])
})

t.test('a mistake stops the start', async (t) => {
  t.throws(() => read('[credential.a]\nssh_key = /k'), /line 2: unknown key "ssh_key".*sshkey/)
  t.throws(() => read('[credential.a]\nprojects = prod'), /there is no project "prod"/)
  t.throws(() => read('[credential.a]\nfile.a-b = /k'), /expected file\.NAME = PATH/)
  t.throws(() => read(`${GRANT}credentials = aws`), /credentials: the config has none, got "aws"/)
})

t.test('a pull request gets only those that say so', async (t) => {
  const { credentials } = read('[credential.write]\n[credential.read]\npull_requests = true')
  const ask = (name) => credentialsFor(credentials, { options: { credentials: [name] }, pullRequest: {} })
  t.throws(() => ask('write'), { code: 'forbidden' })
  t.equal(ask('read').length, 1)
})
