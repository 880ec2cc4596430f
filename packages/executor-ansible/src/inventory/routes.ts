import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { RouteOptions, Run, SshRoute } from '@exed/core'
import { filesUnder, fingerprint, statIfThere } from '../project/fingerprint.js'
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
  private basis?: { reading: object; groupVariables: string }

  constructor(
    private readonly ansible: Ansible,
    private readonly inventory: AnsibleInventory,
  ) {}

  async of(run: Run, { passwords, onRoute }: RouteOptions = {}): Promise<Map<string, SshRoute>> {
    const reading = await this.inventory.current()
    const homes = [...new Set([this.ansible.project.workdir, ...reading.sources.map(homeOf)])]
    const groupVariables = fingerprint(homes.flatMap((home) => filesUnder(join(home, 'group_vars'))))
    if (this.basis?.reading !== reading || this.basis.groupVariables !== groupVariables)
      this.known = new Map()
    this.basis = { reading, groupVariables }

    const { known } = this
    const hostDirectories = homes
      .map((home) => join(home, 'host_vars'))
      .filter((directory) => existsSync(directory))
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

  /** Other runs may be waiting for the same answer, so it does not stop with the run that asked. */
  private async ask(run: Run, onRoute: RouteOptions['onRoute']): Promise<Map<string, SshRoute | undefined>> {
    const answers = new Map<string, SshRoute | undefined>()
    const signal = AbortSignal.timeout(120_000 + 200 * run.hosts.length)
    const task = { exed_route: {}, tags: ['always'] }
    const playbook = () => ({ strategy: 'linear', no_log: false, tasks: [task] })
    try {
      for await (const event of runPlaybook(
        this.ansible,
        { ...run, signal, check: false, maxOutput: 2 ** 16 },
        { playbook, withoutForks: true },
      )) {
        if (event.event === 'result' && event.status === 'ok') {
          const route = (event.note.route as SshRoute | null) ?? undefined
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
