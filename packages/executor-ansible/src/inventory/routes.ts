import { dirname, join } from 'node:path'
import type { RouteOptions, Run, SshRoute } from '@exed/core'
import { ANSWER_LIFE_MS } from '../credentials/credentials.js'
import { exists, filesUnder, fingerprint, statIfThere } from '../project/fingerprint.js'
import { type Ansible, runPlaybook } from '../run/session.js'
import type { AnsibleInventory } from './inventory.js'

/** Variables can come from lookups, which change without any file doing so. */
const LIFE_MS = 600_000
const VARIABLE_FILE_ENDINGS = ['', '.yml', '.yaml', '.json']

interface Known {
  fingerprint: string
  expires: number
  route: Promise<SshRoute | undefined>
}

/** Asks Ansible how it would reach each host, and remembers that until the host's variables may have changed. */
export class Routes {
  private known = new Map<string, Known>()
  private readonly withPasswords = new Map<string, { beside: object; known: Map<string, Known> }>()
  private basis?: { reading: object; groupVariables: string; login: string }

  constructor(
    private readonly ansible: Ansible,
    private readonly inventory: AnsibleInventory,
  ) {}

  async of(run: Run, { passwords, onRoute }: RouteOptions = {}): Promise<Map<string, SshRoute>> {
    const reading = await this.inventory.current()
    const homes = [...new Set([this.ansible.project.workdir, ...reading.sources.map(homeOf)])]
    const groupVariables = fingerprint(homes.flatMap((home) => filesUnder(join(home, 'group_vars'))))
    const login = JSON.stringify(await this.ansible.credentials.login(ANSWER_LIFE_MS))
    if (
      this.basis?.reading !== reading ||
      this.basis.groupVariables !== groupVariables ||
      this.basis.login !== login
    )
      this.known = new Map()
    this.basis = { reading, groupVariables, login }

    const known = run.becomePassword ? this.knownWith(run.becomePassword) : this.known
    const hostDirectories = homes
      .map((home) => join(home, 'host_vars'))
      .filter((directory) => exists(directory))
    const keyOf = (host: string) => `${run.become} ${run.becomeUser} ${host}`
    const now = performance.now()
    const stale = new Map<string, string>()
    for (const host of run.hosts) {
      const files = hostDirectories.flatMap((directory) =>
        VARIABLE_FILE_ENDINGS.flatMap((ending) => filesUnder(join(directory, host + ending))),
      )
      const [last, print] = [known.get(keyOf(host)), fingerprint(files)]
      if (last?.fingerprint !== print || last.expires < now) stale.set(host, print)
    }

    const usable = (route?: SshRoute): route is SshRoute =>
      route !== undefined && (passwords || !(route.password || route.becomePassword))
    if (stale.size > 0) {
      const asking = this.ask({ ...run, hosts: [...stale.keys()] }, (host, route) => {
        if (usable(route)) onRoute?.(host, route)
      })
      for (const [host, print] of stale) {
        const route = asking.then((answers) => {
          // No answer is not remembered. The host goes to Ansible, which says what is wrong.
          if (!answers.has(host)) known.delete(keyOf(host))
          return answers.get(host)
        })
        known.set(keyOf(host), { fingerprint: print, expires: now + LIFE_MS, route })
      }
    }
    const routes = await Promise.all(run.hosts.map((host) => known.get(keyOf(host))!.route))
    return new Map(
      run.hosts.flatMap((host, index) => {
        const route = routes[index]
        return usable(route) ? [[host, route]] : []
      }),
    )
  }

  /** Routes with a caller's password are for that password alone, and are forgotten soon. */
  private knownWith(password: string): Map<string, Known> {
    const last = this.withPasswords.get(password)
    if (last?.beside === this.known) return last.known
    const known = new Map<string, Known>()
    this.withPasswords.set(password, { beside: this.known, known })
    setTimeout(() => this.withPasswords.delete(password), ANSWER_LIFE_MS).unref()
    return known
  }

  /** Other runs may be waiting for the same answer, so it does not stop with the run that asked. */
  private async ask(run: Run, onRoute: RouteOptions['onRoute']): Promise<Map<string, SshRoute | undefined>> {
    const answers = new Map<string, SshRoute | undefined>()
    const signal = AbortSignal.timeout(120_000 + 200 * run.hosts.length)
    // Before 2.19, Ansible would gather each host's variables three more times, to flush handlers.
    const pre_tasks = [{ exed_route: {} }, { meta: 'end_play' }]
    const playbook = () => ({ strategy: 'linear', no_log: false, tags: ['always'], pre_tasks })
    try {
      for await (const event of runPlaybook(
        this.ansible,
        { ...run, signal, check: false, maxOutput: 2 ** 16 },
        { playbook, withoutForks: true, loginAgeMs: ANSWER_LIFE_MS },
      )) {
        if (event.event === 'result' && event.status === 'ok') {
          const given = event.note.route as SshRoute | null
          const route = given ? this.ansible.credentials.own(given) : undefined
          answers.set(event.host, route)
          if (route) onRoute?.(event.host, route)
        }
      }
    } catch (error) {
      run.log.warn({ err: error }, 'could not ask Ansible for connection settings')
    }
    return answers
  }
}

function homeOf(source: string): string {
  return statIfThere(source)?.isDirectory() ? source : dirname(source)
}
