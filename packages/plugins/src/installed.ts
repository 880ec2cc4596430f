import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { messageOf } from '@exed/core'
import { type Found, isNamedLikePlugin, packagesIn, takeIfPlugin } from './discover.js'
import { manifestOf } from './manifest.js'

/**
 * The plugins that "npm install" has put into the config's directory. A plugin is fully trusted, so only what
 * the package.json there asks for is taken, and not what another package has brought along.
 */
export function installedBeside(home: string): Found {
  const found: Found = { locations: [], warnings: [] }
  // That directory may be an application's, whose packages are no reason for EXEd not to start.
  const leniently = (step: () => void) => {
    try {
      step()
    } catch (error) {
      found.warnings.push(`a plugin may be missing: ${messageOf(error)}`)
    }
  }
  leniently(() => {
    for (const folder of askedForIn(home)) {
      if (existsSync(folder)) leniently(() => takeIfPlugin(folder, found))
      else if (isNamedLikePlugin(folder))
        found.warnings.push(`${folder} is not installed: run "npm install" in ${home}`)
    }
  })
  return found
}

/** Warns of plugins in the other places where npm may have put them. `program` is EXEd's own package. */
export function strays(home: string, program: string | undefined, loaded: string[]): string[] {
  const prefixes = new Set([home, process.cwd()].flatMap((directory) => npmPrefixOf(directory) ?? []))
  const folders = new Set([...prefixes].map((prefix) => join(prefix, 'node_modules')))
  if (program && basename(dirname(program)) === 'node_modules') folders.add(dirname(program))
  const known = [...loaded, ...orNothing(() => askedForIn(home))].map((location) => basename(location))
  const remedy = existsSync(join(home, 'package.json')) ? '' : '"npm init -y" and '
  return [...folders]
    .flatMap((folder) => orNothing(() => packagesIn(folder)))
    .filter((folder) => isNamedLikePlugin(folder) && !known.includes(basename(folder)))
    .map(
      (folder) =>
        `${folder} is not loaded: no package.json beside the config lists it; add it with ${remedy}"npm install" in ${home}`,
    )
}

function askedForIn(home: string): string[] {
  const { dependencies, devDependencies, optionalDependencies } = manifestOf(home)
  return Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies })
    .toSorted()
    .map((name) => resolve(home, 'node_modules', name))
}

/** npm installs into the nearest directory, going up, that looks like a package. */
function npmPrefixOf(directory: string): string | undefined {
  if (['package.json', 'node_modules'].some((name) => existsSync(join(directory, name)))) return directory
  return dirname(directory) === directory ? undefined : npmPrefixOf(dirname(directory))
}

function orNothing(list: () => string[]): string[] {
  try {
    return list()
  } catch {
    return []
  }
}
