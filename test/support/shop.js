// A run as teams have them: two plays, long names that begin alike, and a bit of everything that can go wrong.
import { freePort } from '../../packages/testkit/dist/index.js'

export const DOMAIN = '.eu-west-1.shop.example.com'
export const MARKUP = '<img src=x onerror=alert(1)>'

const ROLE = `
- name: Show the version that is to be released
  debug: {var: release}
- name: Make sure that the packages for the storefront are installed
  fail: {msg: "No package matching '{{ item.name }}' is available"}
  when: item.name == 'libvips' and number | int in [4, 7]
  loop: [{name: nginx, key: hidden-by-label}, {name: libvips}, {name: curl}]
  loop_control: {label: '{{ item.name }}'}
- name: Write the configuration of the storefront's virtual host
  copy:
    dest: '{{ home }}/shop.conf'
    content: "listen 443;\\nworkers {{ 8 if number | int == 1 else 4 }};\\n"
  check_mode: true
  notify: Reload the web server
- name: Wait until the storefront answers on its port
  command: 'true'
  register: probe
  until: probe.attempts | default(0) > 1 or number | int != 2
  retries: 3
  delay: 0
  changed_when: false
- block:
    - name: Warm the cache from the nearest peer
      fail: {msg: 'the peer said ${MARKUP}'}
      when: number | int == 3
  rescue:
    - name: Warm the cache from the origin instead
      debug: {msg: "two\\nlines"}
- name: Remove the files of the old layout
  shell: 'echo "rm: no such file" >&2; exit 1'
  ignore_errors: true
  when: number | int == 5
- name: Bring in the checks
  include_tasks: checks.yml
`

/** Lays the files out, and returns the request. 12 hosts, of which three fail. */
export async function layShop(fleet, checks = 53) {
  const hosts = Array.from(
    { length: 10 },
    (_, index) => `web${`${index + 1}`.padStart(2, '0')}${DOMAIN} number=${index + 1}`,
  )
  const local = `ansible_connection=local\nansible_python_interpreter='{{ ansible_playbook_python }}'\nhome=${fleet.path('shop')}`
  const down = `db02${DOMAIN} ansible_connection=ssh ansible_host=127.0.0.1 ansible_port=${await freePort()}`
  fleet.write('inventory', `[web]\n${hosts.join('\n')}\n[db]\ndb01${DOMAIN}\n${down}\n[all:vars]\n${local}\n`)
  fleet.write('shop/shop.conf', 'listen 443;\nworkers 2;\n')
  fleet.write('playbooks/roles/storefront/tasks/main.yml', ROLE)
  fleet.write(
    'playbooks/roles/storefront/handlers/main.yml',
    '- name: Reload the web server\n  command: sleep 0.5\n',
  )
  const check = (_, index) => ({
    name: `Make sure that the setting of the storefront's worker pool is within its limits: number ${index + 1}`,
    assert: { that: 'true', quiet: true },
  })
  fleet.write(
    'playbooks/roles/storefront/tasks/checks.yml',
    JSON.stringify(Array.from({ length: checks }, check)),
  )
  const plays = [
    {
      name: 'Prepare the databases',
      hosts: 'db',
      tasks: [{ name: 'Look at the schema', debug: { msg: 'up to date' } }],
    },
    {
      name: 'Release the storefront',
      hosts: 'web',
      gather_facts: false,
      vars: { release: { version: '1.10', flags: ['a', 'b'] } },
      roles: ['storefront'],
    },
  ]
  fleet.write('playbooks/site.yml', JSON.stringify(plays))
  return { targets: ['all'], playbook: 'site.yml', diff: true }
}
