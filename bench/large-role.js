// A role in the shape of a hardening benchmark: hundreds of rules with a switch each, in many imported files.
// Most steps are skipped, with facts, package facts and registered results in scope.

const SECTIONS = 10
const FILES_IN_A_SECTION = 10
const PACKAGES = 1000

/** The same facts as `package_facts` gives, on any machine. */
const PACKAGE_MODULE = `#!/usr/bin/python
from ansible.module_utils.basic import AnsibleModule

names = ["package%d" % number for number in range(${PACKAGES})]
about = dict(version="1.2.3-4", arch="amd64", category="libs", origin="Debian", source="apt")
packages = {name: [dict(about, name=name)] for name in names}
AnsibleModule({}, supports_check_mode=True).exit_json(ansible_facts=dict(packages=packages))
`

const line = (id) => ({ lineinfile: { path: '{{ rules_home }}/settings', line: `${id} {{ ${id}_value }}` } })

/** Seven steps, of which none runs. */
export const skippedRule = (id) => [
  { name: `${id} | set`, when: `${id}_enabled`, ...line(id) },
  {
    name: `${id} | remove`,
    when: `'${id}' in ansible_facts.packages`,
    package: { name: id, state: 'absent' },
  },
  {
    when: [`${id}_enabled | bool or ansible_facts.os_family == 'Solaris'`],
    block: [
      { name: `${id} | look`, shell: `grep ${id} /etc/passwd`, register: `${id}_found`, changed_when: false },
      { name: `${id} | mend`, when: `${id}_found.rc == 0`, ...line(id), notify: 'reload' },
      { name: `${id} | warn`, when: `${id}_found.stdout | length > 0`, debug: { msg: `Look at ${id}` } },
    ],
  },
  {
    name: `${id} | restrict {{ ${id}_value }}`,
    when: ['rules_level >= 1', "ansible_facts.kernel is version('2.6', '<')"],
    file: { path: '{{ item }}', mode: '0600' },
    loop: `{{ ${id}_paths }}`,
  },
  {
    name: `${id} | unload`,
    when: `rules_user.stdout is search('^${id}')`,
    command: 'modprobe -r {{ item }}',
    with_items: [id, `${id}fs`],
  },
]

/** Six steps, which all run. */
const activeRule = (id) => [
  { name: `${id} | look`, command: `echo ${id}`, register: `${id}_found`, changed_when: false },
  { name: `${id} | stat`, stat: { path: '{{ rules_home }}' }, register: `${id}_home` },
  { name: `${id} | check`, assert: { that: [`${id}_home.stat.isdir`], quiet: true } },
  { name: `${id} | set`, when: `${id}_found.rc == 0`, ...line(id), notify: 'reload' },
  { name: `${id} | write`, template: { src: 'rule.j2', dest: `{{ rules_home }}/${id}` }, vars: { rule: id } },
  { name: `${id} | count`, set_fact: { rules_done: `{{ rules_done | default([]) + ['${id}'] }}` } },
]

export const PREPARATION = [
  { name: 'packages', rules_packages: {} },
  { name: 'user', command: 'id', register: 'rules_user', changed_when: false },
  { name: 'home', file: { path: '{{ rules_home }}', state: 'directory' } },
  { name: 'settings', copy: { content: '', dest: '{{ rules_home }}/settings', force: false } },
]

export const RULES = Array.from({ length: SECTIONS * FILES_IN_A_SECTION }, (_, index) => `rule${index}`)

const defaultsOf = (id) => ({
  [`${id}_enabled`]: false,
  [`${id}_value`]: `value of ${id}`,
  [`${id}_limit`]: 5,
  [`${id}_owner`]: '{{ ansible_facts.user_id }}',
  [`${id}_paths`]: [`/etc/${id}`, `/etc/${id}.d`],
})

/** Writes the role into `home`, with `main` in place of its own steps if that is given. */
export function writeLargeRole(box, home, main) {
  const write = (path, value) => box.write(`${home}/${path}`, JSON.stringify(value, null, 2))
  const importOf = (name) => ({ import_tasks: `${name}.yml`, tags: [name] })
  const sections = Array.from({ length: SECTIONS }, (_, index) => `section${index}`)
  for (const [index, section] of sections.entries()) {
    const ids = RULES.slice(index * FILES_IN_A_SECTION, (index + 1) * FILES_IN_A_SECTION)
    write(`tasks/${section}.yml`, ids.map(importOf))
    for (const id of ids) write(`tasks/${id}.yml`, id === ids[0] ? activeRule(id) : skippedRule(id))
  }
  write('tasks/main.yml', main ?? [...PREPARATION, ...sections.map(importOf)])
  write('handlers/main.yml', [{ name: 'reload', command: 'true' }])
  const common = { rules_level: 1, rules_home: '{{ shop_root }}/{{ inventory_hostname }}' }
  write('defaults/main.yml', Object.assign(common, ...RULES.map(defaultsOf)))
  box.write(`${home}/templates/rule.j2`, '{{ rule }} on {{ inventory_hostname }}\n')
  box.write(`${home}/library/rules_packages.py`, PACKAGE_MODULE)
}
