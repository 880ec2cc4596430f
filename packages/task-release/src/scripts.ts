// The commands that run on a host. Each can be cut short at any point and run again.
import { quote, sh } from '@exed/core'
import { type Activation, linkTo, type Release } from './record.js'

/** Sets $app to the application's directory. A relative path starts at home, and so cannot pass for an option. */
export function prelude(path: string): string {
  const start = path.startsWith('/') ? '' : '"$HOME"/'
  return `set -eu
app=${start}${quote(path.replace(/^~(\/|$)/, ''))}
write() { cat > "$1.$$.new" && mv -f "$1.$$.new" "$1"; }`
}

export function inspect(path: string): string {
  return `${prelude(path)}
echo "exed: place $(uname -n) $(cat /proc/sys/kernel/random/boot_id 2>/dev/null) $(readlink /proc/self/ns/mnt) $app"
[ -d "$app" ] || exit 0
cd "$app"
if [ -L current ]; then printf 'exed: link %s\\n' "$(readlink current)"
elif [ -e current ]; then echo "$app/current is not a link; move it away" >&2; exit 1
fi
for name in format history pending; do
  [ ! -e .exed/$name ] || sed "s/^/exed: $name /" .exed/$name
done
for mark in .exed/releases/*; do
  id=\${mark##*/}
  case $id in '*' | *.new) continue ;; esac
  echo "exed: begun $id"
  [ -s "$mark" ] && [ -d "releases/$id" ] || continue
  noted=$(cat "$mark")
  echo "exed: built $id $noted"
  if commit=$(git --git-dir=repo rev-parse -q --verify "$noted^{commit}" 2>/dev/null); then
    echo "exed: peeled $noted $commit"
  fi
done`
}

/** Comes before a caller's own command, which then runs in the release. */
export function enterRelease(path: string, where: string): string {
  return `${prelude(path)}
cd "$app"/${quote(where)}
EXED_RELEASE_DIR=$(pwd -P)
export EXED_RELEASE_DIR EXED_APP_DIR="$app" EXED_COMMIT="$(cat REVISION 2>/dev/null)"`
}

export function markBuilt(path: string, { id, commit }: Release): string {
  return `${prelude(path)}\n${sh`echo ${commit} | write "$app"/.exed/releases/${id}`}`
}

/**
 * A rename, so that there is never a moment without `current`. It goes into the directory, since no
 * option of mv for replacing a link to a directory is the same for GNU, BSD and BusyBox.
 */
function relink(target: string): string {
  if (target === '') return 'rm -f current'
  return sh`new=.exed/link.$$.new
rm -rf $new
mkdir $new
ln -s -- ${target} $new/current
mv -f $new/current .
rmdir $new`
}

export function switchTo(path: string, { kind, id, commit }: Activation, from: string): string {
  return `${prelude(path)}
cd "$app"
${sh`printf '%s\\n' ${`${kind} ${id} ${commit} ${from}`} | write .exed/pending`}
${relink(linkTo(id))}`
}

export function switchBack(path: string, link: string): string {
  return `${prelude(path)}\ncd "$app"\n${relink(link)}`
}

export function forgetPending(path: string): string {
  return `${prelude(path)}\nrm -f "$app/.exed/pending"`
}

export function confirm(path: string, { kind, id, commit }: Activation): string {
  return `${prelude(path)}
cd "$app/.exed"
touch history
${sh`{ cat history; echo ${kind} ${id} ${commit}; } | write history`}
rm -f pending`
}

/** A release stops counting as built before its files go. */
export function remove(path: string, ids: string[]): string {
  return `${prelude(path)}
for id in ${sh`${ids}`}; do
  [ -e "$app/.exed/releases/$id" ] || continue
  : > "$app/.exed/releases/$id"
  chmod -R u+w "$app/releases/$id" 2>/dev/null || :
  rm -rf "$app/releases/$id"
  rm -f "$app/.exed/releases/$id"
done`
}
