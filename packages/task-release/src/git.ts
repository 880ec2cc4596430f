import { type Command, decodeUrlPart, isFailure, sh, Status, whyFailed } from '@exed/core'
import { type Context, pathOf } from './options.js'
import type { HostRecord } from './record.js'
import { prelude } from './scripts.js'

const ANSWER =
  '!f() { [ "$1" != get ] || printf "username=%s\\npassword=%s\\n" "$EXED_GIT_USER" "$EXED_GIT_PASSWORD"; }; f'

/** With no password in the URL, the host's own helpers are asked for that user's. The name may be a token, so it is no argument. */
const nameUser = (key: string) => sh`n=\${GIT_CONFIG_COUNT:-0}
export "GIT_CONFIG_KEY_$n"=${key} "GIT_CONFIG_VALUE_$n=$EXED_GIT_USER" GIT_CONFIG_COUNT=$((n + 1))
`

/** A script in which `git` can reach "$url". The login goes by a credential helper, and so is in no argument or file. */
export function withRemote(giturl: string, script: string): Command {
  const [, scheme, user, password, rest] =
    /^(https?:\/\/)([^/:]*?)(?::([^/]*))?@([^@/]+(?:\/.*)?)$/i.exec(giturl) ?? []
  // For that server alone: the repository itself can name others, for its submodules and for LFS.
  const setting = `credential.${scheme}${rest?.split('/')[0]}`
  const helper = [
    ...(password === undefined ? [] : ['-c', `${setting}.helper=`]),
    '-c',
    `${setting}.helper=${ANSWER}`,
  ]
  const askHelpers = user !== undefined && password === undefined ? nameUser(`${setting}.username`) : ''
  const cmd = sh`url=${user === undefined ? giturl : scheme! + rest!}
export GIT_TERMINAL_PROMPT=0
git() { command git ${user === undefined ? [] : helper} "$@"; }
`
  const env =
    user === undefined
      ? undefined
      : { EXED_GIT_USER: decodeUrlPart(user), EXED_GIT_PASSWORD: decodeUrlPart(password ?? '') }
  return { cmd: cmd + askHelpers + script, env }
}

/** Makes the host's own copy of the repository hold the commit, and prints its full name. */
export function fetchCommand(context: Context, commit: string): Command {
  const script = `${prelude(pathOf(context))}
${sh`wanted=${commit}`}
mkdir -p "$app/repo"
# The job holds this host, so any lock is left from a crash.
find "$app/repo" -name '*.lock' -exec rm -f {} +
sample=$wanted
case \${#wanted} in 40 | 64) ;; *) sample=$(git ls-remote -- "$url" | head -n 1 | cut -f 1) ;; esac
if [ \${#sample} = 64 ]; then hash=sha256; else hash=sha1; fi
# The copy is only a cache, and cannot hold objects of the other kind.
[ "$(git config -f "$app/repo/config" extensions.objectformat || echo sha1)" = $hash ] || rm -rf "$app/repo"
GIT_DEFAULT_HASH=$hash git init -q --bare "$app/repo"
export GIT_DIR="$app/repo"
name() { git rev-parse -q --verify "$wanted^{commit}"; }
git -c gc.autoDetach=false fetch -q --prune -- "$url" '+refs/heads/*:refs/heads/*' '+refs/tags/*:refs/tags/*'
name || { git fetch -q -- "$url" "$wanted" 2>/dev/null && name; } ||
  { echo "the repository has no commit $wanted" >&2; exit 1; }`
  return withRemote(context.options.giturl!, script)
}

async function askHost({ executor, report }: Context, host: string, command: Command): Promise<string> {
  const entry = (await executor.execute([host], command)).get(host)!
  if (!isFailure(entry.status)) return entry.stdout
  report.step(host, 'resolve', entry.status, { msg: whyFailed(entry) })
  throw new Error(`cannot read the repository from ${host}: ${whyFailed(entry)}`)
}

/** The commit that a branch or tag names now, if there is one of that name. */
export async function lookUpRef(context: Context, host: string): Promise<string | undefined> {
  const { revision, options } = context
  const listing = await askHost(
    context,
    host,
    withRemote(options.giturl!, sh`git ls-remote -- "$url" ${revision} ${`${revision}^{}`}`),
  )
  const refs = new Map(
    [...listing.matchAll(/^([\da-f]{40,64})\t(.+)$/gm)].map(([, commit, name]) => [name!, commit!]),
  )
  const [exact, tag, branch] = ['', 'refs/tags/', 'refs/heads/'].map(
    (prefix) => refs.get(`${prefix}${revision}^{}`) ?? refs.get(prefix + revision),
  )
  if (!exact && tag && branch && tag !== branch) {
    throw new Error(
      `${revision} is both a tag and a branch; say refs/tags/${revision} or refs/heads/${revision}`,
    )
  }
  return exact ?? tag ?? branch
}

/**
 * The commit that an id stands for, which differs for the id of an annotated tag. A push hook gives such an id.
 * It changes nothing on the host, and so finds only what the host has fetched or a ref points to.
 */
export async function peel(context: Context, host: string, id: string): Promise<string | undefined> {
  const script = `${prelude(pathOf(context))}
${sh`id=${id}`}
git --git-dir="$app/repo" rev-parse -q --verify "$id^{commit}" 2>/dev/null ||
  { [ -z "$url" ] || git ls-remote -- "$url" 2>/dev/null | sed -n "/^$id/{p;n;/\\^{}\\$/p;}"; }`
  const listing = await askHost(context, host, withRemote(context.options.giturl ?? '', script))
  const rows = [...listing.matchAll(/^([\da-f]{40,64})(?:\t(.+))?$/gm)]
  const [first] = rows
  return (rows.find(([, , name]) => name === `${first![2]}^{}`) ?? first)?.[1]
}

/** A whole id that cannot be found is taken as it is, so that each host's fetch says why. */
async function commitOfId(context: Context, host: string, id: string): Promise<string> {
  const found = await peel(context, host, id)
  if (found || context.check) return found ?? id
  const fetched = (await context.executor.execute([host], fetchCommand(context, id))).get(host)!
  return isFailure(fetched.status) ? id : fetched.stdout.split('\n').at(-1)!
}

/** One commit for the whole fleet. A host is asked, since callers' URLs must not be opened on the controller. */
export async function resolveCommit(context: Context, records: Map<string, HostRecord>): Promise<string> {
  const { revision, hosts, report } = context
  const host = hosts[0]!
  const hex = revision.toLowerCase()
  const isWhole = /^([\da-f]{40}|[\da-f]{64})$/.test(hex)
  let commit = await (isWhole ? commitOfId(context, host, hex) : lookUpRef(context, host))
  if (!commit && /^[\da-f]{4,64}$/.test(hex)) {
    commit = [...records.values()]
      .flatMap(({ built }) => [...built.values()])
      .find((known) => known.startsWith(hex))
    if (!commit && context.check) throw new Error('a dry run needs a branch, a tag or a whole commit')
    commit ??= (await askHost(context, host, fetchCommand(context, hex))).split('\n').at(-1)
  }
  if (!commit) throw new Error(`the repository has no branch or tag ${JSON.stringify(revision)}`)
  for (const each of hosts)
    report.step(each, 'resolve', Status.ok, { msg: commit, result: { revision, commit } })
  return commit
}
