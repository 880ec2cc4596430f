// A source becomes a script that runs ansible-inventory, as AWX did. So its credential is for it alone, and not for playbooks.
import { sh, stringifyExact } from '@exed/core'
import { TO_FILL } from '@exed/core/credentials'
import { credentialFor } from '../credentials/credentials.js'
import { type Estate, labelOf, toFill } from '../estate.js'
import type { Fields, Project, Source } from '../export/schema.js'
import { parseVariables, SECRET_NAME, secretNamesIn } from '../export/variables.js'
import { repositoryOf } from '../repositories.js'
import { flagSecrets, md } from '../report.js'
import { comment, yamlText } from '../text/yaml.js'

const PLUGINS = new Map(
  Object.entries({
    ec2: 'amazon.aws.aws_ec2',
    gce: 'google.cloud.gcp_compute',
    azure_rm: 'azure.azcollection.azure_rm',
    vmware: 'community.vmware.vmware_vm_inventory',
    openstack: 'openstack.cloud.openstack',
    rhv: 'ovirt.ovirt.ovirt',
    satellite6: 'theforeman.foreman.foreman',
    controller: 'awx.awx.controller',
    insights: 'redhatinsights.insights.insights',
    terraform: 'cloud.terraform.terraform_state',
    openshift_virtualization: 'kubevirt.core.kubevirt',
    constructed: 'ansible.builtin.constructed',
  }),
)

/** A path from the directory of the config, as a script has it. */
const fromTop = (path: string) => `"$top"/${sh`${path}`}`

function scriptOf(heading: string, needs: string[], lines: string[]): string {
  // Split, so that this line is not itself one to fill in.
  const mark = `${TO_FILL.slice(0, 1)}''${TO_FILL.slice(1)}`
  const check = `for file in ${needs.map(fromTop).join(' ')}; do
  if [ ! -r "$file" ]; then echo "$file cannot be read; in a sandbox, list it in sandbox_read" >&2; exit 1; fi
  if grep -q '^[^#]*${mark}' "$file"; then echo "$file has yet to be filled in" >&2; exit 1; fi
done`
  const start = [
    '#!/bin/sh',
    comment(heading),
    'set -eu',
    'top=$(cd "$(dirname "$0")/../.." && pwd)',
    'set --',
  ]
  return `${[...start, ...(needs.length > 0 ? [check] : []), ...lines].join('\n')}\n`
}

/** For an inventory of which the export does not say what it has. */
export function writeUnknown(estate: Estate, path: string, why: string): string {
  const text = `#!/bin/sh\n${comment(why)}\necho "$0 has yet to be filled in: have it print an inventory, or take it out of the config" >&2\nexit 1\n`
  estate.files.set(path, { text, isProgram: true })
  return path
}

function credentialLines(estate: Estate, source: Source, needs: string[]): string[] {
  const key = source.credential ?? source.related?.credentials?.[0]
  const credential = estate.find('credentials', key)
  const made = credential && credentialFor(estate, credential)
  if (key && !made)
    estate
      .entry(source)
      .differs(md`Its credential ${labelOf(key)} is not carried over. Have its script set what it needs.`)
  return Object.entries(made?.section.keys ?? {}).flatMap(([name, path]) => {
    if (typeof path !== 'string' || !/^(file\.|environment_file)/.test(name)) return []
    needs.push(path)
    return name.startsWith('file.') ? `export ${name.slice(5)}=${fromTop(path)}` : sourcing(path)
  })
}

const sourcing = (path: string) => `set -a; eval "$(tr -d '\\r' < ${fromTop(path)})"; set +a`

/** To a source in a repository, AWX gave its variables as the environment. */
function exportLines(estate: Estate, stem: string, variables: Fields, needs: string[]): string[] {
  const all = Object.entries(variables).filter(([name]) => /^[A-Za-z_]\w*$/.test(name))
  const lineOf = ([name, value]: [string, unknown]) =>
    `${name}=${sh`${typeof value === 'string' ? value : stringifyExact(value)}`}`
  const secret = all.filter(([name]) => SECRET_NAME.test(name))
  const open = all.filter((pair) => !secret.includes(pair)).map((pair) => `export ${lineOf(pair)}`)
  if (secret.length === 0) return open
  needs.push(estate.secret(`${stem}.environment`, `${secret.map(lineOf).join('\n')}\n`))
  return [...open, sourcing(needs.at(-1)!)]
}

function cloneLines(estate: Estate, source: Source, project: Project, needs: string[]): string[] {
  const {
    repository,
    repository_key: key,
    repository_login_file: login,
    workdir,
  } = repositoryOf(estate, project)
  if (!repository) return [`cd ${fromTop(workdir!)}`]
  needs.push(...[key, login].flatMap((path) => path ?? []))
  const helper = sh`-c ${'credential.helper=!f() { printf "username=%s\\npassword=%s\\n" "${login%%:*}" "${login#*:}"; }; f'} `
  return [
    `copy=$(mktemp -d); trap 'rm -rf "$copy"' EXIT; cd "$copy"; git init -q . 2>/dev/null`,
    [
      key ? `key=${fromTop(key)} GIT_SSH_COMMAND='ssh -i "$key" -o IdentitiesOnly=yes' ` : '',
      login ? `login=$(tr -d '\\r' < ${fromTop(login)}) git ${helper}` : 'git ',
      sh`fetch -q --depth 1 -- ${repository} ${source.scm_branch || project.scm_branch || 'HEAD'}`,
    ].join(''),
    'git checkout -q FETCH_HEAD',
  ]
}

/** What AWX left out after it had read the source. */
function filterLines(
  estate: Estate,
  { limit, host_filter, enabled_var, enabled_value }: Source,
  stem: string,
): string[] {
  const groups = {
    awx_unmatched: host_filter
      ? `inventory_hostname is not match(${JSON.stringify(host_filter)})`
      : undefined,
    awx_disabled: enabled_var
      ? `${enabled_var} is defined and ${enabled_var} | string | lower != ${JSON.stringify((enabled_value || 'true').toLowerCase())}`
      : undefined,
  }
  const without = Object.entries(groups).flatMap(([group, test]) => (test ? `!${group}` : []))
  if (without.length > 0)
    estate.files.set(`${stem}.filter.yml`, {
      text: yamlText([], { plugin: PLUGINS.get('constructed'), groups }),
    })
  if (!limit && without.length === 0) return []
  return [
    `set -- "$@" ${without.length > 0 ? `-i ${fromTop(`${stem}.filter.yml`)} ` : ''}${sh`--limit ${[limit || 'all', ...without].join(',')}`}`,
  ]
}

function pluginLines(estate: Estate, source: Source, stem: string, needs: string[]): string[] {
  const [entry, usual] = [estate.entry(source), PLUGINS.get(source.source!)!]
  const settings = { plugin: usual, ...parseVariables(source.source_vars) }
  // A plugin takes a file only if its name ends in the plugin's own.
  const path = `${stem}.${usual.split('.').at(-1)}.yml`
  estate.files.set(path, { text: yamlText([], settings), isPrivate: true })
  flagSecrets(entry, secretNamesIn(settings), path)
  const own = `set -- "$@" -i ${fromTop(path)}`
  if (source.source !== 'constructed') {
    entry.differs(md`Install the collection of ${usual}, and the Python libraries that it needs.`)
    return [own]
  }
  const inputs = `${stem}.inputs.txt`
  const text = `# The inventories that it is made of, one on each line, as in inventories/production/hosts.yml\n${toFill('paths')}\n`
  estate.files.set(inputs, { text })
  needs.push(inputs)
  const inventory = estate.find('inventory', source.inventory)
  estate
    .entry(inventory ?? source)
    .differs(
      `An export does not say which inventories it is made of. List them in \`${inputs}\`, and give its projects their \`fleet\`.`,
    )
  return [
    `while read -r path; do [ -z "$path" ] || set -- "$@" -i "$top/$path"; done <<END\n$(tr -d '\\r' < ${fromTop(inputs)} | grep -v '^#')\nEND`,
    own,
  ]
}

/** A path in the repository, or else a script beside the config. `isAtHand` if the jobs' own files are the source's too. */
export function writeSource(
  estate: Estate,
  source: Source,
  directory: string,
  isAtHand: boolean,
): { inRepository?: string; script?: string } {
  const [entry, needs] = [estate.entry(source), [] as string[]]
  const stem = `${directory}/${estate.names.of(directory, estate.id(source), source.source === 'constructed' ? 'source' : `source ${source.name}`)}`
  const [project, variables] = [
    estate.find('projects', source.source_project),
    parseVariables(source.source_vars),
  ]
  const isFromGit = source.source === 'scm'
  if (!variables || (isFromGit ? !project : !PLUGINS.has(source.source ?? ''))) {
    entry.differs(`Its kind, its project or its variables cannot be read from the export. Write its script.`)
    entry.isAt(`${stem}.sh`)
    return { script: writeUnknown(estate, `${stem}.sh`, `The source ${labelOf(source.natural_key)}.`) }
  }

  const path = source.source_path || '.'
  const exported = isFromGit ? exportLines(estate, stem, variables, needs) : []
  const [setUp, filter] = [
    [...credentialLines(estate, source, needs), ...exported],
    filterLines(estate, source, stem),
  ]
  if (isFromGit && isAtHand && setUp.length + filter.length === 0 && /^\w[\w./ -]*$|^\.$/.test(path)) {
    entry.isAt('inventory in exed.conf')
    return { inRepository: path }
  }
  const isCloned = isFromGit && !isAtHand
  const lines = [
    ...(isCloned ? cloneLines(estate, source, project!, needs) : []),
    ...setUp,
    ...(isFromGit ? [sh`set -- -i ${`./${path}`}`] : pluginLines(estate, source, stem, needs)),
    ...filter,
    'ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED=true ansible-inventory --list --export "$@"',
  ]
  const script = `${stem}${isCloned ? '.cloned' : ''}.sh`
  estate.files.set(script, {
    text: scriptOf(`The source ${labelOf(source.natural_key)}.`, [...new Set(needs)], lines),
    isProgram: true,
  })
  entry.isAt(script)
  if (filter.length > 0) entry.differs('Its limit or filter takes ansible-core 2.15 or later.')
  if (isCloned)
    entry.differs(
      'For playbooks from another repository or branch, its script fetches its own each time that it is read.',
    )
  if (!source.update_on_launch)
    entry.differs('It is read anew for each job, and not only when someone syncs it.')
  return { script }
}
