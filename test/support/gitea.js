import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { userInfo } from 'node:os'
import { text } from 'node:stream/consumers'
import { freePort, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { GITEA } from '../../scripts/setup/gitea.js'
import { selfSigned } from './certificate.js'

/** A Gitea on loopback, with SQLite, LFS and an OpenID provider. */
export class Gitea {
  admin = { name: 'ops', password: 'pass-of/the@admin' }

  /** With `tls`, it serves https by the self-signed `certificate`, which is a path. With `ssh`, git over ssh too. */
  static async start(box, { tls = false, ssh = false } = {}) {
    const gitea = new Gitea()
    const home = box.path('gitea')
    const port = await freePort()
    const { cert, key } = tls ? await selfSigned(box, 'gitea') : {}
    const url = `${tls ? 'https' : 'http'}://127.0.0.1:${port}`
    Object.assign(gitea, { url, certificate: cert, sshPort: ssh ? await freePort() : undefined })
    const config = box.write(
      'gitea/app.ini',
      `RUN_USER = ${userInfo().username}
WORK_PATH = ${home}
I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = ${url}/
${tls ? `PROTOCOL = https\nCERT_FILE = ${cert}\nKEY_FILE = ${key}` : ''}
${ssh ? `START_SSH_SERVER = true\nSSH_PORT = ${gitea.sshPort}` : 'DISABLE_SSH = true'}
SSH_LISTEN_HOST = 127.0.0.1
SSH_DOMAIN = 127.0.0.1
BUILTIN_SSH_SERVER_USER = git
SSH_ROOT_PATH = ${home}/ssh
SSH_SERVER_HOST_KEYS = ssh/gitea.rsa
LFS_START_SERVER = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 30000
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2_v1
[webhook]
ALLOWED_HOST_LIST = loopback
[cron.update_checker]
ENABLED = false
[log]
LEVEL = warn
`,
    )
    const argv = [GITEA, '--config', config, '--work-path', home]
    const env = { HOME: home }
    gitea.command = (...args) => mustRun([...argv, ...args], { env })
    await gitea.command('migrate')
    const { name, password } = gitea.admin
    const account = ['--username', name, '--password', password, '--email', `${name}@example.com`]
    await gitea.command('admin', 'user', 'create', '--admin', '--must-change-password=false', ...account)
    gitea.child = box.spawn([...argv, 'web'], { env })
    await waitFor('Gitea', () => gitea.api('GET', '/user'), 180)
    return gitea
  }

  /** Calls a path under /api/v1, and returns the answer's JSON. Throws unless it succeeds. */
  async api(method, path, body, { name, password } = this.admin) {
    const outgoing = (this.certificate ? httpsRequest : httpRequest)(`${this.url}/api/v1${path}`, {
      method,
      agent: false,
      auth: `${name}:${password}`,
      ca: this.certificate && readFileSync(this.certificate),
      headers: { 'content-type': 'application/json' },
    })
    const [response] = await once(outgoing.end(JSON.stringify(body)), 'response')
    const answer = await text(response)
    if (response.statusCode >= 300)
      throw new Error(`${method} ${path} gave ${response.statusCode}: ${answer}`)
    return answer ? JSON.parse(answer) : undefined
  }

  /** Returns the name and password. */
  async addUser(name) {
    const password = `password-of-${name}`
    const account = { username: name, password, email: `${name}@example.com`, must_change_password: false }
    await this.api('POST', '/admin/users', account)
    return { name, password }
  }

  /** The URL of one of the admin's repositories, with a login in it if one is given. */
  urlOf(repository, login) {
    const url = new URL(`${this.url}/${this.admin.name}/${repository}.git`)
    if (login) Object.assign(url, { username: login.name, password: login.password ?? '' })
    return url.href
  }
}
