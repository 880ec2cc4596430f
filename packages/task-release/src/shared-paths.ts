// Links a new release's shared paths. The repository decides what is in the release, so nothing here follows a link.
import { sh } from '@exed/core'

/**
 * `linked_parent ROOT PATH` prints the first directory on the way that is a link.
 * `seed PATH IS_DIRECTORY` gives the shared path its start, unless it has one.
 */
const FUNCTIONS = `linked_parent() {
  way=$1 rest=$2
  while [ "$rest" != "\${rest#*/}" ]; do
    way=$way/\${rest%%/*} rest=\${rest#*/}
    if [ -L "$way" ]; then printf %s "$way"; return; fi
  done
}
refuse() { printf 'cannot share %s: %s\\n' "$1" "$2" >&2; exit 1; }
seed() {
  inside=$release/$1 kept=$app/shared/$1
  link=$(linked_parent "$app/shared" "$1")
  if [ -z "$link" ] && [ -L "$kept" ] && [ "$(readlink "$kept")" = "$kept" ]; then rm "$kept"; fi
  if [ -e "$kept" ] || [ -L "$kept" ]; then return; fi
  if [ -n "$link" ]; then
    if $2; then refuse "$1" "it would be made behind the link $link; make it yourself"; fi
    return
  fi
  mkdir -p "\${kept%/*}"
  if [ -e "$inside" ] && [ ! -L "$inside" ] && [ -z "$(linked_parent "$release" "$1")" ]; then mv "$inside" "$kept"
  elif $2; then mkdir "$kept"
  fi
}
check() {
  link=$(linked_parent "$release" "$1")
  [ -z "$link" ] || refuse "$1" "\${link#"$release"/} is a link in the repository"
}
share() {
  inside=$release/$1
  mkdir -p "\${inside%/*}"
  rm -rf "$inside"
  ln -s "$app/shared/$1" "$inside"
}`

/** For a script in which $app and $release are set. */
export function linkSharedPaths(given: string[]): string {
  const paths = [...new Set(given.map((path) => path.replace(/\/$/, '')))].toSorted(
    (a, b) => a.length - b.length,
  )
  const isWithin = (inner: string, outer: string) => inner.startsWith(`${outer}/`)
  const isDirectory = (path: string) =>
    given.includes(`${path}/`) ||
    !path.split('/').at(-1)!.includes('.') ||
    paths.some((other) => isWithin(other, path))
  // One that lies within another is shared already, and only has to exist.
  const outermost = paths.filter((path) => !paths.some((other) => isWithin(path, other)))
  return [
    FUNCTIONS,
    ...outermost.map((path) => sh`check ${path}`),
    ...paths.map((path) => sh`seed ${path} ${String(isDirectory(path))}`),
    // Checked again, since a file system may take two spellings for one name.
    ...outermost.map((path) => sh`check ${path}; share ${path}`),
  ].join('\n')
}
