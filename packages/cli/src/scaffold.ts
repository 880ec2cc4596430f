import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { SECTIONS } from '@exed/config'
import { StartupError } from '@exed/core/service'
import { PLUGIN_NAME } from '@exed/plugins'
import { MANIFEST, PACKAGES, ROOT } from './assets.js'

const TAKEN = new Set([...Object.keys(SECTIONS), 'ansible', 'ssh', 'salt', 'release', 'rolling-restart'])

const TSCONFIG = {
  compilerOptions: {
    target: 'ES2023',
    lib: ['ES2023'],
    module: 'NodeNext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    rootDir: 'src',
    outDir: 'dist',
  },
  include: ['src'],
}

type Files = Record<string, string>

const json = (value: object) => `${JSON.stringify(value, null, 2)}\n`

export function newPlugin(kind: string, name: string, options: { dir: string; typescript?: boolean }): void {
  if (!PLUGIN_NAME.test(name)) {
    throw new StartupError(
      'a plugin\'s name starts with a letter and holds only letters, digits, "_" and "-"',
    )
  }
  if (TAKEN.has(name.toLowerCase())) throw new StartupError(`the name "${name}" is taken by a part of EXEd`)
  const folder = resolve(options.dir, name)
  if (existsSync(folder)) throw new StartupError(`${folder} already exists`)

  for (const [file, text] of Object.entries(filesOf(kind, name, options.typescript))) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), text)
  }
  linkSdk(folder)
  const test = options.typescript
    ? '"npm install" and "npm test" there build and test it'
    : '"npm test" there tests it'
  const usage = kind === 'task' ? `"exed task HOSTS ${name}" runs it` : `[runner] executor = ${name} uses it`
  console.log(`wrote ${folder}\n${test}. Once EXEd has restarted, ${usage}.`)
}

/** The examples are the templates, so that the tests of one cover the other. */
function filesOf(kind: string, name: string, typescript?: boolean): Files {
  const template = (file: string) =>
    readFileSync(join(ROOT, 'examples', 'plugins', `example-${kind}`, file), 'utf8').replaceAll(
      `example-${kind}`,
      () => name,
    )
  const manifest = JSON.parse(template('package.json')) as { name: string; scripts: object }
  // npm publishes no name that has capitals.
  manifest.name = manifest.name.toLowerCase()
  const common = { 'index.test.js': template('index.test.js'), '.gitignore': 'node_modules/\n*.tgz\n' }
  const source = template('index.js')
  if (!typescript) return { ...common, 'package.json': json(manifest), 'index.js': source }

  const own = MANIFEST.devDependencies
  return {
    ...common,
    '.gitignore': `${common['.gitignore']}dist/\n`,
    'package.json': json({
      ...manifest,
      main: 'dist/index.js',
      files: ['dist'],
      scripts: {
        ...manifest.scripts,
        build: 'exed plugin link && tsc',
        pretest: 'npm run build',
        prepack: 'npm run build',
      },
      devDependencies: { '@types/node': own['@types/node'], typescript: own.typescript },
    }),
    'tsconfig.json': json(TSCONFIG),
    'src/index.ts': asTypeScript(source),
    // So that EXEd still starts before the first build.
    'dist/index.js': source,
  }
}

/** The templates have their types in JSDoc, in these two forms only. */
function asTypeScript(source: string): string {
  return source
    .replace(/\/\*\* @import (.+?) \*\//g, 'import type $1')
    .replace(/\/\*\* @type \{(.+?)\} \*\/ (\w+|\{[^}]*\})/g, '$2: $1')
}

/**
 * Lends a plugin's package this EXEd, its SDK and its testkit. They are not among its dependencies, since
 * a path would hold on one machine only, and at run time EXEd supplies the SDK itself.
 */
export function linkSdk(folder: string): void {
  if (!existsSync(join(folder, 'package.json')))
    throw new StartupError(`${resolve(folder)} has no package.json; run this in a plugin's folder`)
  const links = {
    '@exed/core': join(PACKAGES, 'core'),
    '@exed/testkit': join(PACKAGES, 'testkit'),
    // npm's scripts look here first, and "npm install" leaves it alone.
    '.bin/exed': join(ROOT, 'bin', 'exed'),
  }
  for (const [name, target] of Object.entries(links)) {
    const path = join(folder, 'node_modules', name)
    // A package that its author has really installed stays.
    if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === false) continue
    mkdirSync(dirname(path), { recursive: true })
    rmSync(path, { force: true })
    symlinkSync(target, path)
  }
}
