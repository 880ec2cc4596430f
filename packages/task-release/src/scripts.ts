// The commands that run on a host. Each can be cut short at any point and run again.
import { quote, sh } from '@exed/core'
import { type Activation, linkTo, RECORD_FORMAT, type Release } from './record.js'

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
  if [ -s "$mark" ] && [ -d "releases/$id" ]; then echo "exed: built $id $(cat "$mark")"; fi
done`
}

/** A file that has no dot in its name, or a path that ends in "/", is taken for a directory. */
function linkShared(given: string): string {
  const path = given.replace(/\/$/, '')
  const isDirectory = given.endsWith('/') || !path.split('/').at(-1)!.includes('.')
  return sh`inside=$release/${path} kept=$app/shared/${path}
mkdir -p "\${inside%/*}" "\${kept%/*}"
if [ ! -e "$kept" ] && [ ! -L "$kept" ]; then
  if [ -e "$inside" ]; then mv "$inside" "$kept"; elif ${String(isDirectory)}; then mkdir "$kept"; fi
fi
rm -rf "$inside"
ln -s "$kept" "$inside"`
}

/** The release's mark stays empty until it is built. */
export function unpack(path: string, { id, commit }: Release, shared: string[]): string {
  return `${prelude(path)}
${sh`id=${id} commit=${commit}`}
release=$app/releases/$id
mkdir -p "$app/.exed/releases" "$app/shared"
echo ${RECORD_FORMAT} | write "$app/.exed/format"
: > "$app/.exed/releases/$id"
rm -rf "$release" "$app/.exed/index" "$app/.exed/index.lock"
mkdir -p "$release"
GIT_INDEX_FILE=$app/.exed/index git -C "$release" --git-dir="$app/repo" --work-tree=. read-tree --reset -u $commit
rm -f "$release/REVISION"
echo $commit > "$release/REVISION"
${shared.map(linkShared).join('\n')}`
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

/** A rename, so that there is never a moment without `current`. GNU and BSD spell the option differently. */
function relink(target: string): string {
  if (target === '') return 'rm -f current'
  return sh`new=.exed/current.$$.new
rm -f $new
ln -s -- ${target} $new
mv -fT $new current 2>/dev/null || mv -fh $new current`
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
