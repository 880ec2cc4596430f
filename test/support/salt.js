import { chmodSync, copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { accepts, Fleet, freePort, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { NEWEST_SALT, saltHome } from '../../scripts/setup/salt-releases.js'

export const RELEASE = process.env.SALT_RELEASE ?? NEWEST_SALT
export const PASSWORD = `s3cret 'pä$$"`
export const MINIONS = ['web1', 'web2', 'db1']

/** As docs/salt.md has them. */
export const RIGHTS = [
  '.*',
  { '@wheel': ['key.list_all'] },
  { '@runner': ['config.get', 'cache.grains', 'jobs.list_job', 'fileserver.file_list'] },
]

/** A master, salt-api and three minions on loopback. The minion "down" is accepted, but never starts. */
export class Salt {
  minions = {}

  static async start({ teardown }) {
    const salt = new Salt()
    const fleet = (salt.fleet = await Fleet.create({ local: true }))
    teardown(() => fleet.close())
    salt.ports = { publish_port: await freePort(), ret_port: await freePort(), api: await freePort() }
    salt.url = `http://127.0.0.1:${salt.ports.api}`
    salt.configureMaster()
    fleet.write('states/top.sls', '')
    salt.master = salt.spawn('salt-master', 'master')
    await waitFor('the master', () => accepts(salt.ports.ret_port), 120)
    await Promise.all([salt.startApi(), ...MINIONS.map((id) => salt.startMinion(id))])
    const keys = fleet.path('master/etc/salt/pki/master/minions')
    copyFileSync(join(keys, 'web1'), join(keys, 'down'))

    fleet.conf = {
      runner: { executor: 'salt' },
      salt: {
        url: salt.url,
        username: 'exed',
        eauth: 'sharedsecret',
        password_file: fleet.write('password', `${PASSWORD}\n`),
      },
    }
    // No Ansible, and no ssh.
    mkdirSync(fleet.path('bin'))
    symlinkSync(process.execPath, fleet.path('bin/node'))
    for (const name of ['redis-server', 'sh', 'env'])
      symlinkSync((await mustRun(['sh', '-c', `command -v ${name}`])).trim(), fleet.path(`bin/${name}`))
    fleet.env = { PATH: fleet.path('bin') }
    return salt
  }

  configureMaster(more = {}, name = 'master') {
    const { api, ...ports } = this.ports
    const config = {
      ...this.common('master'),
      ...ports,
      id: 'master',
      interface: '127.0.0.1',
      auto_accept: true,
      worker_threads: 3,
      file_roots: { base: [this.fleet.path('states')] },
      pillar_roots: { base: [this.fleet.path('pillar')] },
      nodegroups: {
        web: 'web*',
        db: 'G@role:db',
        others: 'not G@role:db',
        backends: ['N@db', 'or', 'L@web2'],
      },
      sharedsecret: PASSWORD,
      external_auth: { sharedsecret: { exed: RIGHTS, narrow: ['test.*', { '@wheel': ['key.list_all'] }] } },
      netapi_enable_clients: ['local', 'local_async', 'runner', 'wheel'],
      rest_cherrypy: { host: '127.0.0.1', port: api, disable_ssl: true },
      ...more,
    }
    this.fleet.write(`${name}/master`, JSON.stringify(config))
  }

  async startApi() {
    this.api = this.spawn('salt-api', 'master')
    await waitFor('salt-api', () => accepts(this.ports.api), 120)
  }

  async startMinion(id) {
    const config = {
      ...this.common(`minion-${id}`),
      id,
      master: '127.0.0.1',
      master_port: this.ports.ret_port,
      publish_port: this.ports.publish_port,
      acceptance_wait_time: 1,
      // Where systemd is installed but not running, Salt would choose it all the same.
      disable_modules: existsSync('/run/systemd/system') ? [] : ['systemd_service'],
      grains: { role: id.replace(/\d+$/, '') },
    }
    this.fleet.write(`minion-${id}/minion`, JSON.stringify(config))
    mkdirSync(this.fleet.path(id), { recursive: true })
    chmodSync(this.fleet.path(id), 0o755)
    const minion = (this.minions[id] = this.spawn('salt-minion', `minion-${id}`, {
      HOME: this.fleet.path(id),
    }))
    await waitFor(`the minion ${id}`, () => /ready to receive requests/.test(minion.stderr), 120)
    // It says so before it has subscribed to the master.
    await waitFor(
      `${id} to answer`,
      async () => (await this.call({ client: 'local', tgt: id, fun: 'test.ping', timeout: 2 }))[id] === true,
      120,
    )
  }

  /** Asks salt-api directly. */
  async call(command) {
    const post = async (path, body, headers) => {
      const response = await fetch(this.url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      })
      if (response.status === 401) this.token = undefined
      return (await response.json()).return[0]
    }
    this.token ??= (
      await post('/login', { username: 'exed', password: PASSWORD, eauth: 'sharedsecret' })
    ).token
    return post('/', [command], { 'x-auth-token': this.token })
  }

  /** How many jobs have been published so far. */
  publishes() {
    return this.master.stderr.match(/Published command/g)?.length ?? 0
  }

  common(name) {
    return {
      root_dir: this.fleet.path(name),
      user: userInfo().username,
      log_level: 'info',
      enable_fqdns_grains: false,
      enable_gpu_grains: false,
      metadata_server_grains: false,
    }
  }

  spawn(program, name, env) {
    return this.fleet.spawn(
      [join(saltHome(RELEASE), 'bin', program), '-c', this.fleet.path(name), '-l', 'info'],
      { env },
    )
  }
}
