import {
  type Caller,
  hasExpired,
  hashToken,
  identitiesOf,
  mintToken,
  revokeToken,
  type TokenRecord,
  Tokens,
} from '@exed/access'
import { ExedError, type Logger, messageOf, type Principal, type TokenView } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { Store } from '@exed/store'

const POLL_MS = 400
const NOTE_USE_MS = 60_000

type Made = TokenRecord & Caller & { createdBy?: string }

const secondsAt = (time: string) => Math.floor(Date.parse(time) / 1000)

/** The tokens of the file and those in Redis. It has a copy of the latter, so that they work while Redis is away. */
export class TokenBook {
  private readonly ofFile?: Tokens
  private readonly usedAt = new Map<string, number>()
  private made = new Map<string, Made>()
  private revoked = new Set<string>()
  private version: string | null = null
  private asking: Promise<unknown> = Promise.resolve()
  private next?: Promise<void>

  constructor(
    private readonly file: string | undefined,
    private readonly store: Store,
    private readonly log: Logger,
  ) {
    this.ofFile = file === undefined ? undefined : new Tokens(file, log)
  }

  /** Returns the function that stops it. */
  async watch(): Promise<() => void> {
    await this.catchUp().catch(() => {})
    return repeat(POLL_MS, this.log, () => this.catchUp())
  }

  async find(token: string): Promise<Caller | undefined> {
    const hash = hashToken(token).toString('hex')
    let record = this.made.get(hash) ?? this.ofFile?.find(token)
    if (!record) {
      // Another API may have made it a moment ago.
      await this.catchUp().catch(() => {})
      record = this.made.get(hash)
    }
    if (!record || hasExpired(record) || this.revoked.has(hash)) return undefined
    this.noteUse(hash)
    return record
  }

  async list(): Promise<TokenView[]> {
    const [uses] = await Promise.all([this.store.tokens.lastUses(), this.catchUp()])
    const view =
      (source: TokenView['source']) =>
      (record: Made): TokenView => ({
        name: record.name,
        role: record.role,
        hosts: record.hosts,
        allow: record.allow,
        projects: record.projects,
        pools: record.pools,
        credentials: record.credentials,
        needs_approval: record.needs_approval ?? false,
        source,
        created_by: record.createdBy,
        created_at: secondsAt(record.created),
        expires_at: record.expires ? secondsAt(record.expires) : null,
        last_used_at: uses[record.sha256] ? Number(uses[record.sha256]) : null,
      })
    const all = [...this.inFile().map(view('file')), ...[...this.made.values()].map(view('api'))]
    return all.toSorted((a, b) => a.name.localeCompare(b.name))
  }

  /** Returns the token, which is stored nowhere. */
  async create(grant: Principal, maker: Caller, lifeSeconds?: number): Promise<string> {
    const { name } = grant
    const { token, record } = mintToken(grant, lifeSeconds)
    const identities = [...new Set([...identitiesOf(grant), ...identitiesOf(maker)])]
    const isFree = !this.inFile().some((other) => other.name === name)
    if (isFree && (await this.store.tokens.add(name, { ...record, identities, createdBy: maker.name })))
      return token
    throw new ExedError('token_conflict', `there is already a token named ${name}; revoke it first`)
  }

  async revoke(name: string): Promise<void> {
    const inFile = this.inFile().find((record) => record.name === name)
    if (!(await this.store.tokens.revoke(name, inFile?.sha256)))
      throw new ExedError('no_such_token', `there is no token named ${name}`)
    await this.catchUp()
    if (!inFile) return
    // So that it stays revoked if Redis is lost.
    await revokeToken(this.file!, name).catch((error: unknown) =>
      this.log.warn(
        `the token ${name} is revoked in Redis, but is still in ${this.file}: ${messageOf(error)}`,
      ),
    )
  }

  private inFile(): TokenRecord[] {
    return this.ofFile?.all().filter(({ sha256 }) => !this.revoked.has(sha256)) ?? []
  }

  /** One question serves all who came while the one before it was under way. */
  private catchUp(): Promise<void> {
    this.next ??= this.asking.then(async () => {
      this.asking = this.next!.catch(() => {})
      this.next = undefined
      const changes = await this.store.tokens.since(this.version)
      if (!changes) return
      this.made = new Map(changes.records.map((record) => [record.sha256, record as Made]))
      this.revoked = new Set(changes.revoked)
      this.version = changes.version
    })
    return this.next
  }

  private noteUse(hash: string): void {
    if (performance.now() - (this.usedAt.get(hash) ?? -Infinity) < NOTE_USE_MS) return
    this.usedAt.set(hash, performance.now())
    this.store.tokens.noteUse(hash).catch(() => {})
  }
}
