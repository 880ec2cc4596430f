import { Fleet } from '../../packages/testkit/dist/index.js'
import { Repository } from './repository.js'

/** Each planted secret has this in it. Results are read as base64 or hex too, since masking would hide a leak. */
export const MARK = 'PLANTED'

/** A repository for the fleet's hosts over ssh, with all that it needs but the key, and a host "here" on the controller. */
export function repositoryFor(fleet, name, files = {}) {
  return Repository.create(fleet, name, {
    inventory: '[web]\nweb1\n[controller]\nhere ansible_connection=local\n',
    'ansible.cfg': `[defaults]\ninterpreter_python = /usr/bin/python3\n[ssh_connection]\nssh_args = -F ssh_config\n`,
    ssh_config: fleet.read('ssh_config').replace(fleet.sshd.knownHosts, 'known_hosts'),
    known_hosts: fleet.read(fleet.sshd.knownHosts),
    ...files,
  })
}

/** A fleet whose EXEd has a secret in each place that a sandbox has to hide. */
export async function plantedFleet(t) {
  const fleet = await Fleet.create({ web: 1 })
  t.teardown(() => fleet.close())
  const plant = (name) => fleet.write(name, `${MARK}-in-${name}-and-then-some-more\n`, 0o600)
  const places = {
    key: plant('secret.key'),
    data: plant('data/planted'),
    temporary: plant('tmp/planted'),
    home: plant('home/.ssh/id_planted'),
    password: plant('of-other/password'),
    files: plant('other/group_vars/all/planted'),
  }
  fleet.env = { HOME: fleet.path('home'), CLOUD_TOKEN: `${MARK}-in-the-environment`, REGION: 'north' }
  fleet.conf = {
    auth: { secret_key_file: places.key },
    runner: { data_dir: fleet.path('data') },
    ansible: { workdir: 'other', sshkey: undefined },
    'project.other': { workdir: 'other', become_password_file: places.password },
    'webhook.planted': { url: 'http://127.0.0.1:1', secret: `${MARK}-in-the-config` },
  }
  const token = await fleet.token(`${MARK}-in-the-tokens`, 'admin')
  const paths = [...Object.values(places), fleet.path('tokens.json')].join(' ')
  /** Prints all that it can read of them, then "searched". */
  const search = `{ cat ${paths} ${fleet.dir}/exed*.conf ~/.ssh/id_* /proc/[0-9]*/environ /proc/[0-9]*/root${places.key}; env; } 2>/dev/null | grep -a -o '${MARK.slice(0, -1)}.-in-[a-z.]*' | tr A-Z a-z | sort -u; echo searched`
  return { fleet, token, places, search }
}
