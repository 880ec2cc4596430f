export async function accelerated(t, { fleet, exed }) {
  const outputs = async (role, tasks) => {
    fleet.role(role, tasks)
    const job = await exed.run('/deploy', { targets: ['db1'], role })
    t.equal(job.error, '')
    return job.return_data.db1
      .filter(({ status, name }) => status && name.endsWith('look'))
      .map(({ result }) => result.stdout)
  }
  const helper = { name: 'look', shell: "cut -d' ' -f4 /proc/$PPID/stat" }

  await t.test('modules run in forks of the helper, with become too', async (t) => {
    const look = { name: 'look', shell: 'echo $(id -un) $(cat /proc/$PPID/comm)' }
    t.match(await outputs('forks', [look, { ...look, become: true, become_user: 'nobody' }]), [
      / exed-/,
      /^nobody exed-/,
    ])
  })

  await t.test('a role can reset the connection, restart sshd, reboot, and use async', async (t) => {
    const dropSessions = `setsid sh -c 'sleep 0.2; kill $(cat /proc/${fleet.sshd.child.pid}/task/*/children)' </dev/null >/dev/null 2>&1 &`
    const bootId = fleet.write('boot-id', 'first')
    const standIn = fleet.write(
      'stand-in-for-reboot',
      `#!/bin/sh\ntrap '' HUP\necho second > ${bootId}\n${dropSessions}\nsleep 1\n`,
      0o755,
    )
    const seen = await outputs('disruptive', [
      helper,
      helper,
      { meta: 'reset_connection' },
      helper,
      { shell: dropSessions },
      { wait_for_connection: { delay: 1 } },
      helper,
      { reboot: { reboot_command: standIn, boot_time_command: `cat ${bootId}` } },
      helper,
      { name: 'look', shell: 'echo late', async: 30, poll: 1 },
    ])
    t.strictSame([seen[0] === seen[1], new Set(seen.slice(0, 5)).size, seen[5]], [true, 4, 'late'])
  })

  await t.test('a Python package that a role installs is seen by its next step', async (t) => {
    fleet.write(
      'playbooks/roles/installs/library/needs_it.py',
      '#!/usr/bin/python\nfrom ansible.module_utils.basic import AnsibleModule\nimport just_installed\nAnsibleModule({}).exit_json(stdout=just_installed.word)\n',
    )
    const install = `site=$(/usr/bin/python3 -m site --user-site); mkdir -p $site && echo 'word = "found"' > $site/just_installed.py`
    t.strictSame(await outputs('installs', [{ shell: install }, { name: 'look', needs_it: {} }]), ['found'])
  })
}
