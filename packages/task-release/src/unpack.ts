import { type Command, sh } from '@exed/core'
import { withRemote } from './git.js'
import { type Context, pathOf } from './options.js'
import { RECORD_FORMAT, type Release } from './record.js'
import { prelude } from './scripts.js'
import { linkSharedPaths } from './shared-paths.js'

const PLAIN_FILES = `GIT_INDEX_FILE=$app/.exed/index git -C "$release" --git-dir="$app/repo" --work-tree=. read-tree --reset -u $commit`

const FINDS_POINTERS = `git grep -l "^version https://git-lfs" -- ":(attr:filter=lfs)" || :`

/**
 * Submodules and LFS need a real checkout, which is made in place and then stripped of git.
 * Git lets a submodule be a local path only when told to, and that is safe only if the repository is one.
 */
const CHECKOUT = `work=$app/.exed/checkout
rm -rf "$work"
set -- -c core.hooksPath="$work/no-hooks"
if git lfs version >/dev/null 2>&1; then
  set -- "$@" -c filter.lfs.process="git-lfs filter-process" -c filter.lfs.required=true
  unset GIT_LFS_SKIP_SMUDGE
else
  set -- "$@" -c filter.lfs.process= -c filter.lfs.smudge= -c filter.lfs.required=false
fi
case $url in /* | file://*) set -- "$@" -c protocol.file.allow=always ;; esac
git "$@" clone -q --shared --no-checkout --origin origin --separate-git-dir "$work" "$app/repo" "$release"
(
  cd "$release"
  git config remote.origin.url "$url"
  mkdir -p "$app/repo/lfs"
  ln -s "$app/repo/lfs" "$work/lfs"
  git "$@" checkout -q --detach $commit
  if $submodules; then
    # A link to a repository that .gitmodules does not name stays an empty directory.
    git config -f .gitmodules --name-only --get-regexp '^submodule\\..*\\.path$' | while read -r key; do
      git "$@" --literal-pathspecs submodule update -q --init --recursive -- "$(git config -f .gitmodules "$key")" </dev/null
    done
  fi
  pointers=$(${FINDS_POINTERS}; git submodule foreach -q --recursive '${FINDS_POINTERS}' 2>/dev/null || :)
  if [ -n "$pointers" ]; then
    why='this host lacks git-lfs'
    if git lfs version >/dev/null 2>&1; then why='git-lfs was told not to fetch them'; fi
    printf 'files such as %s are in Git LFS, and %s\\n' "$(printf '%s\\n' "$pointers" | head -n 1)" "$why" >&2
    exit 1
  fi
  find . -name .git -type f -exec rm -f {} +
)
rm -rf "$work"`

/** The release's mark stays empty until it is built. */
export function unpackCommand(context: Context, { id, commit }: Release): Command {
  const { giturl, shared = [], submodules = true } = context.options
  const script = `${prelude(pathOf(context))}
${sh`id=${id} commit=${commit} submodules=${String(submodules)}`}
release=$app/releases/$id
mkdir -p "$app/.exed/releases" "$app/shared"
echo ${RECORD_FORMAT} | write "$app/.exed/format"
: > "$app/.exed/releases/$id"
rm -rf "$release" "$app/.exed/index" "$app/.exed/index.lock"
mkdir -p "$release"
git --git-dir="$app/repo" cat-file -e $commit:.gitmodules 2>/dev/null || submodules=false
if $submodules || git --git-dir="$app/repo" grep -q filter=lfs $commit -- '*.gitattributes'; then
${CHECKOUT}
else
${PLAIN_FILES}
fi
rm -f "$release/REVISION"
echo $commit > "$release/REVISION"
${linkSharedPaths(shared)}`
  return withRemote(giturl!, script)
}
