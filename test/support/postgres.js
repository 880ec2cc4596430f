import { chownSync, mkdirSync } from 'node:fs'
import pg from 'pg'
import { descendantsOf, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { postgresProgram } from '../../scripts/setup/postgres.js'

export const PASSWORD = 'pw-of-the-history'
const NOBODY = 65_534
const isRoot = process.getuid() === 0
// PostgreSQL refuses to run as root.
const AS_OWNER = isRoot ? ['setpriv', `--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'] : []

/** A PostgreSQL on a unix socket that keeps its data when it is killed. EXEd's role is no superuser, and has a password. */
export class Postgres {
  /** With `durable`, it syncs as it does by default. Without, only a crash of the machine would lose anything. */
  static async start(fleet, { durable = false } = {}) {
    const server = new Postgres(fleet, durable)
    mkdirSync(server.dir)
    if (isRoot) chownSync(server.dir, NOBODY, NOBODY)
    const settings = ['--username=admin', '--encoding=UTF8', '--locale=C.UTF-8', '--auth=trust', '--no-sync']
    await mustRun([...AS_OWNER, postgresProgram('initdb'), ...settings, `${server.dir}/data`], {
      cwd: fleet.dir,
    })
    fleet.write(
      'hba.conf',
      'local all admin trust\nlocal all all scram-sha-256\nhost trusting all 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n',
    )
    await server.start()
    await server.query(`create role exed login password '${PASSWORD}'`, [], 'postgres')
    server.url = await server.create('exed')
    return server
  }

  constructor(fleet, durable) {
    Object.assign(this, { fleet, durable, dir: fleet.path('postgres') })
  }

  /** `more` has further settings. */
  async start(more = {}) {
    const settings = {
      listen_addresses: '',
      unix_socket_directories: this.dir,
      hba_file: this.fleet.path('hba.conf'),
      // So that nothing is left in /dev/shm when it is killed.
      dynamic_shared_memory_type: 'mmap',
      fsync: this.durable,
      ...more,
    }
    this.port = more.port ?? 5432
    const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`)
    this.child = this.fleet.spawn([
      ...AS_OWNER,
      postgresProgram('postgres'),
      '-D',
      `${this.dir}/data`,
      ...flags,
    ])
    await waitFor('PostgreSQL', () => this.query('select', [], 'postgres').catch(() => false))
    return this
  }

  /** Makes a database, and returns its URL. */
  async create(name, options = '') {
    await this.query(`create database ${name} owner exed ${options}`, [], 'postgres')
    return `postgres://exed:${PASSWORD}@localhost/${name}?host=${this.dir}`
  }

  async query(sql, values = [], database = 'exed') {
    const client = new pg.Client({ host: this.dir, port: this.port, user: 'admin', database, ssl: false })
    client.on('error', () => {})
    await client.connect()
    return client
      .query(sql, values)
      .then(({ rows }) => rows ?? [])
      .finally(() => client.end())
  }

  async count(from, values, database) {
    return Number((await this.query(`select count(*) from ${from}`, values, database))[0].count)
  }

  /** Runs one of its programs, such as pg_dump. */
  run(program, ...args) {
    return mustRun([
      postgresProgram(program),
      `--host=${this.dir}`,
      `--port=${this.port}`,
      '--username=admin',
      ...args,
    ])
  }

  /** As a crash: it writes nothing more, and recovers at its next start. */
  crash() {
    return this.child.stop('SIGQUIT')
  }

  freeze() {
    this.child.signal('SIGSTOP')
    this.signalChildren('SIGSTOP')
  }

  thaw() {
    this.signalChildren('SIGCONT')
    this.child.signal('SIGCONT')
  }

  signalChildren(name) {
    for (const pid of descendantsOf(this.child.pid)) {
      try {
        process.kill(pid, name)
      } catch (error) {
        if (error.code !== 'ESRCH') throw error
      }
    }
  }
}

/** Gives the servers that start from now on a history database. */
export async function useHistory(fleet, settings = {}, options = {}) {
  const postgres = await Postgres.start(fleet, options)
  fleet.conf.history = { database: postgres.url, ...settings }
  return postgres
}

/** Waits until these jobs are in the database alone. */
export async function leftRedis(redis, ...jids) {
  const keys = jids.map((jid) => `exed:job:${jid}`)
  await waitFor('the jobs to leave Redis', async () => (await redis.command('exists', ...keys)) === '0')
}

/** Waits until the database has confirmed everything. */
export async function caughtUp(redis, seconds) {
  const waiting = ['exed:ended', 'exed:archive:waiting', 'exed:archive:deleted', 'exed:archive:sequels']
  const isDone = async () =>
    (await redis.command('exists', ...waiting)) === '0' &&
    (await redis.command('xlen', 'exed:archive:audit')) === '0'
  await waitFor('the database to catch up', isDone, seconds)
}
