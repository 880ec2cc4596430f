import assert from 'node:assert/strict'
import { chmodSync, cpSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  descendantsOf,
  Fleet,
  mustRun,
  Relay,
  Server,
  startSshd,
  waitFor,
} from '../packages/testkit/dist/index.js'
import { environmentOf, MITOGEN, NEWEST } from '../scripts/setup/ansible-releases.js'
import { ensureEarlierRelease } from '../scripts/setup/earlier-release.js'
import { clientOf } from './measure.js'

/** What each of the two Ansibles needs in the environment. */
export const ANSIBLES = {
  newest: { PATH: `${join(environmentOf(NEWEST), 'bin')}:${process.env.PATH}` },
  system: {},
}

export const WITH_MITOGEN = {
  ANSIBLE_STRATEGY: 'mitogen_linear',
  ANSIBLE_STRATEGY_PLUGINS: join(MITOGEN, 'ansible_mitogen/plugins/strategy'),
}

/** Leads the fleet's connections through a relay that delays them. */
export async function putAtADistance(fleet, roundTripMs) {
  const relay = await Relay.start(fleet.sshd.port, roundTripMs)
  const toRelay = (text) => text.replace(new RegExp(`\\b${fleet.sshd.port}\\b`), relay.port)
  for (const file of ['ssh_config', fleet.sshd.knownHosts]) fleet.write(file, toRelay(fleet.read(file)))
  return relay
}

/** From now on, logins to the fleet's hosts have no privilege. */
export async function giveUpRoot(fleet) {
  if (process.getuid() !== 0) return
  const home = dirname(fleet.write('nobody/.hushlogin', ''))
  chmodSync(fleet.dir, 0o711)
  chmodSync(home, 0o777)
  const drop = 'setpriv --reuid 65534 --regid 65534 --clear-groups --no-new-privs'
  const command = `cd ${home}; exec ${drop} env HOME=${home} sh -c "$SSH_ORIGINAL_COMMAND"`
  const sshd = await startSshd(fleet, 'humble', {
    settings: `ForceCommand ${command}\nAuthorizedKeysFile ${fleet.sshd.key}.pub`,
  })
  const config = `Host *\n  Port ${sshd.port}\n  UserKnownHostsFile ${sshd.knownHosts}\n`
  fleet.write('ssh_config', config + fleet.read('ssh_config'))
  fleet.write(
    'group_vars/all.json',
    JSON.stringify({ ansible_become: false, ansible_remote_tmp: `${home}/tmp` }),
  )
}

/** Hosts at a distance, with the role in bench/role, for EXEd and its peers to take turns on. */
export class Site {
  versions = 0

  static async create({ teardown }, roundTripMs, env, web = 3) {
    const site = new Site()
    const fleet = (site.fleet = await Fleet.create({ web }))
    teardown(() => fleet.close())
    site.relay = await putAtADistance(fleet, roundTripMs)
    teardown(() => site.relay.close())
    fleet.write('ansible.cfg', `${fleet.read('ansible.cfg')}pipelining = true\n`)
    const play = { hosts: 'web', gather_facts: true, roles: ['shop'] }
    const home = dirname(fleet.write('playbooks/site.yml', JSON.stringify([play])))
    cpSync(new URL('role', import.meta.url), join(home, 'roles/shop'), { recursive: true })

    site.env = env
    site.server = await fleet.start('up', { runner: { concurrency: undefined } }, env)
    site.call = clientOf(site.server)
    return site
  }

  /** The same hosts, served by the last release that had no shortcuts. */
  async beforeShortcuts() {
    const argv = [
      ensureEarlierRelease(3),
      'up',
      '-c',
      this.fleet.configure({ runner: { concurrency: undefined } }),
    ]
    const server = await new Server(this.fleet.spawn(argv, { env: this.env })).ready()
    return Object.assign(new Site(), this, { server, call: clientOf(server) })
  }

  /** Makes the next run a first one, in which most steps change something. */
  wipe() {
    rmSync(this.fleet.path('shop'), { recursive: true, force: true })
    this.versions++
  }

  async exed(become) {
    const request = {
      targets: ['web'],
      playbook: 'site.yml',
      extra_vars: this.vars(),
      ...(become && { become }),
    }
    const job = await this.call('/playbook?wait=300', request)
    assert.equal(job.error, '')
    this.verify()
    return job
  }

  async deploy(tasks, target = 'web', more = {}) {
    this.fleet.role('steps', tasks)
    const job = await this.call('/deploy?wait=300', { targets: [target], role: 'steps', ...more })
    assert.equal(job.error, '')
    return job
  }

  /** Makes the next run a cold one, for EXEd and its peers alike. */
  async dropConnections() {
    this.relay.cut()
    await waitFor('the logins to end', () => descendantsOf(this.fleet.sshd.child.pid).length === 0)
    await sleep(200)
  }

  async playbook(become, env) {
    const options = ['-e', JSON.stringify(this.vars()), ...(become ? ['--become'] : [])]
    await this.peer('ansible-playbook', [...options, 'playbooks/site.yml'], env)
    this.verify()
  }

  /** Each peer has control sockets of its own, so that it is not warmed by another. */
  peer(command, args, env = {}) {
    const control = this.fleet.path(`control-${env.ANSIBLE_STRATEGY ?? 'plain'}`)
    return mustRun([command, '-i', 'inventory', '--private-key', this.fleet.sshd.key, ...args], {
      cwd: this.fleet.dir,
      env: { ...this.env, ...env, ANSIBLE_SSH_CONTROL_PATH_DIR: control },
    })
  }

  vars() {
    return { shop_root: this.fleet.path('shop'), shop_version: `v${this.versions}` }
  }

  verify() {
    for (const host of ['web1', 'web2', 'web3'])
      assert.equal(this.fleet.read(`shop/${host}/VERSION`), `v${this.versions}`)
  }
}
