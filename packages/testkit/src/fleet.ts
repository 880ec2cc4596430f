import { existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { startBusyBoxSshd } from './busybox.js'
import { type ChildOptions, type Finished, isRunning, runProgram } from './child.js'
import { TestRedis } from './redis.js'
import { Sandbox } from './sandbox.js'
import { Server } from './server.js'
import { type Sshd, startSshd } from './sshd.js'
import { freePort, waitFor } from './wait.js'

/** The sections of an exed.conf. */
export type Conf = Record<string, Record<string, string | number | boolean | undefined>>

const inCheckout = fileURLToPath(new URL('../../../bin/exed', import.meta.url))
export const EXED = process.env.EXED_BIN ?? (existsSync(inCheckout) ? inCheckout : 'exed')

/**
 * Hosts that are all one sshd on loopback, with an Ansible project for them. The groups are "web"
 * and "db"; the host "down" is a closed port. Each host has a $HOME of its own, the folder
 * that bears its name, and finds that name in $FLEET_HOST. With FLEET_BUSYBOX set, the hosts have
 * BusyBox's shell and tools, as Alpine has.
 */
export class Fleet extends Sandbox {
  sshd!: Sshd
  /** Given to every exed process. */
  env: Record<string, string | undefined> = {}
  /** Laid under the settings of every exed process. */
  conf: Conf = {}
  private servers = 0

  /** With `local`, the hosts are Ansible's local connection: there is no sshd, and no host "down". */
  static async create({ web = 2, local = false } = {}): Promise<Fleet> {
    const fleet = new Fleet()
    const hosts = Array.from({ length: web }, (_, index) => `web${index + 1}`)
    mkdirSync(fleet.path('tmp'))
    fleet.write('inventory', `${local ? '' : 'down\n\n'}[web]\n${hosts.join('\n')}\n\n[db]\ndb1\n`)
    fleet.write(
      'playbooks/_deploy.yml',
      JSON.stringify([{ hosts: '{{ _targets }}', roles: ['{{ _role }}'] }]),
    )
    if (local) {
      const variables = {
        ansible_connection: 'local',
        ansible_python_interpreter: '{{ ansible_playbook_python }}',
      }
      fleet.write('group_vars/all.json', JSON.stringify(variables))
    } else await fleet.reachBySsh(hosts)
    return fleet
  }

  /** Lets the servers that start from now on load a plugin's file or folder. */
  addPlugin(location: string | URL): void {
    const path = resolve(location instanceof URL ? fileURLToPath(location) : location)
    mkdirSync(this.path('modules'), { recursive: true })
    symlinkSync(path, this.path(`modules/${basename(path)}`))
  }

  /** Starts a Redis, which the servers that start from now on share. */
  async useRedis(...settings: string[]): Promise<TestRedis> {
    const redis = await new TestRedis(this).start(...settings)
    this.conf.runner = { ...this.conf.runner, redis_url: redis.url }
    return redis
  }

  /** Writes a config file and returns its path. */
  configure(conf: Conf = {}): string {
    const defaults: Conf = {
      api: { listen_port: 0 },
      runner: {
        executor: 'ssh, ansible',
        concurrency: 8,
        data_dir: `data${++this.servers}`,
        shutdown_grace: 0,
      },
      ansible: { sshkey: this.sshd?.key },
    }
    const sections = Object.keys({ ...defaults, ...this.conf, ...conf }).map((name) => {
      const values = Object.entries({ ...defaults[name], ...this.conf[name], ...conf[name] })
      return `[${name}]\n${values.map(([key, value]) => `${key} = ${value ?? ''}\n`).join('')}`
    })
    return this.write(`exed${this.servers}.conf`, sections.join('\n'))
  }

  start(command: string | string[] = 'up', conf?: Conf, env?: ChildOptions['env']): Promise<Server> {
    // The default address could be a real Redis of this machine.
    const lacksRedis =
      [command].flat()[0] !== 'up' && !(conf?.runner?.redis_url ?? this.conf.runner?.redis_url)
    const runner = { ...conf?.runner, ...(lacksRedis && { redis_url: `unix://${this.path('no-redis')}` }) }
    const argv = [EXED, ...[command].flat(), '-c', this.configure({ ...conf, runner })]
    const child = this.spawn(argv, { env: { TMPDIR: this.path('tmp'), ...this.env, ...env } })
    return new Server(child).ready()
  }

  /** Runs an exed command to its end. */
  exed(args: string[], { cwd = this.dir, env }: ChildOptions = {}): Promise<Finished> {
    return runProgram([EXED, ...args], { cwd, env: { ...this.env, ...env } })
  }

  /** Makes a token, which the servers that start from now on ask for. */
  async token(name: string, role: string, ...limits: string[]): Promise<string> {
    this.conf.auth = { ...this.conf.auth, tokens_file: 'tokens.json' }
    const { code, stdout, stderr } = await this.exed([
      'token',
      'create',
      name,
      '--role',
      role,
      ...limits,
      '-c',
      this.configure(),
    ])
    if (code !== 0) throw new Error(stderr)
    return stdout.trim()
  }

  /** Writes a role. JSON is YAML, so tasks and handlers are given as objects. */
  role(name: string, tasks: object[], handlers?: object[]): void {
    this.write(`playbooks/roles/${name}/tasks/main.yml`, JSON.stringify(tasks))
    if (handlers) this.write(`playbooks/roles/${name}/handlers/main.yml`, JSON.stringify(handlers))
  }

  /** A command that runs until `open` is called, and the means to watch it. */
  gate(name: string) {
    const at = this.path(`gate-${name}`)
    const pidOn = (host: string) => Number(this.read(`${at}.${host}`))
    return {
      // It also ends with the sandbox, so that a test that fails leaves nothing behind.
      cmd: `echo $$ > ${at}.\${FLEET_HOST:-$EXED_HOST}; while [ ! -e ${at} ] && [ -d ${this.dir} ]; do sleep 0.05; done`,
      reached: (host = 'web1') => waitFor(`${name} to start on ${host}`, () => pidOn(host)),
      wasReached: (host = 'web1') => pidOn(host) > 0,
      isRunning: (host = 'web1') => isRunning(pidOn(host)),
      open: () => void this.write(at, ''),
    }
  }

  private async reachBySsh(web: string[]): Promise<void> {
    this.sshd = await (process.env.FLEET_BUSYBOX ? startBusyBoxSshd(this) : startSshd(this))
    const aliases = [...web, 'db1'].map(
      (host) =>
        `Host ${host}\n  SetEnv FLEET_HOST=${host} FLEET_HOME=${dirname(this.write(`${host}/.hushlogin`, ''))}\n`,
    )
    const sshConfig = this.write(
      'ssh_config',
      `${aliases.join('')}Host down
  Port ${await freePort()}
Host *
  HostName 127.0.0.1
  Port ${this.sshd.port}
  UserKnownHostsFile ${this.sshd.knownHosts}
  IdentitiesOnly yes
`,
    )
    this.write(
      'ansible.cfg',
      `[defaults]
interpreter_python = /usr/bin/python3
gathering = explicit

[ssh_connection]
ssh_args = -F ${sshConfig} -o ControlMaster=auto -o ControlPersist=120s
control_path_dir = ${this.path('control')}
`,
    )
  }
}
