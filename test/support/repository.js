import { mkdirSync, renameSync } from 'node:fs'
import { mustRun } from '../../packages/testkit/dist/index.js'

export const LOCAL_HOSTS = {
  inventory: '[web]\nweb1\nweb2\n',
  'group_vars/all.yml':
    "ansible_connection: local\nansible_python_interpreter: '{{ ansible_playbook_python }}'\n",
}

/** A playbook of these tasks. JSON is YAML. */
export const play = (...tasks) => JSON.stringify([{ hosts: 'all', gather_facts: false, tasks }])
export const saying = (msg) => play({ debug: { msg } })
/** A playbook that says what is in these files, which lie beside it. */
export const showing = (...paths) => saying(paths.map((path) => `{{ lookup('file', '${path}') }}`).join(', '))
/** What the last step of a job said. */
export const said = (job, host = 'web1') => job.return_data[host]?.at(-1).result?.msg ?? job.error

/** A git repository in a sandbox, on the branch main. */
export class Repository {
  static async create(box, name, files, ...initOptions) {
    const repository = Object.assign(new Repository(), { box, name, url: box.path(name) })
    mkdirSync(repository.url, { recursive: true })
    await repository.git('init', '-q', '-b', 'main', ...initOptions)
    repository.first = await repository.commit(files)
    return repository
  }

  async git(...args) {
    const settings = ['user.name=Test', 'user.email=test@example.com', 'protocol.file.allow=always']
    return (await mustRun(['git', '-C', this.url, ...settings.flatMap((one) => ['-c', one]), ...args])).trim()
  }

  /** Returns the commit. */
  async commit(files = {}, ...options) {
    for (const [path, text] of Object.entries(files)) this.box.write(`${this.name}/${path}`, text)
    await this.git('add', '-A')
    await this.git('commit', '-q', '--allow-empty', '-m', 'Change', ...options)
    return this.git('rev-parse', 'HEAD')
  }

  /** Files that end in .bin go into Git LFS from now on. */
  async useLfs() {
    await this.git('lfs', 'install', '--local')
    await this.git('lfs', 'track', '*.bin')
  }

  async onBranch(branch, files) {
    await this.git('checkout', '-q', '-B', branch, 'main')
    const commit = await this.commit(files)
    await this.git('checkout', '-q', 'main')
    return commit
  }

  /** As a hosting service does with commits that no branch has. */
  async collectGarbage() {
    await this.git('reflog', 'expire', '--expire=now', '--all')
    await this.git('gc', '-q', '--prune=now')
  }

  async whileDown(action) {
    renameSync(this.url, `${this.url}.away`)
    try {
      return await action()
    } finally {
      renameSync(`${this.url}.away`, this.url)
    }
  }
}
