import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { Fleet, mustRun } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const installed = (await mustRun(['sh', '-c', 'dirname "$(command -v ansible-playbook)"'])).trim()

/** A directory of links to the installed commands, with one of them spoilt. */
function spoilt(name, command, content, mode) {
  mkdirSync(fleet.path(name))
  for (const each of ['', '-playbook', '-config', '-inventory', '-galaxy'])
    symlinkSync(`${installed}/ansible${each}`, fleet.path(`${name}/ansible${each}`))
  rmSync(fleet.path(`${name}/${command}`))
  if (content) fleet.write(`${name}/${command}`, content, mode)
  fleet.conf[`project.${name}`] = { ansible_path: fleet.path(name) }
}

spoilt('moved', 'ansible-playbook', '#!/gone/bin/python3\n', 0o755)
spoilt('unpacked', 'ansible-playbook', '#!/bin/sh\n', 0o644)
spoilt('partial', 'ansible')
const CAUSES = {
  moved: 'has an ansible-playbook whose interpreter "/gone/bin/python3" is missing',
  unpacked: 'has an ansible-playbook that is not executable',
  partial: 'has no ansible',
}

await t.test('an ansible_path that cannot be run is an error, and no other Ansible stands in', async (t) => {
  const exed = await fleet.start()
  for (const [project, cause] of Object.entries(CAUSES)) {
    const { status, body } = await exed.get('/ping', { project, target: 'web1' })
    t.equal(status, 503, project)
    t.match(body.message, `ansible_path ${fleet.path(project)} ${cause}`)
  }
})

await t.test('doctor names it, and a directory of playbooks that is not there', async (t) => {
  const { code, stdout } = await fleet.exed([
    'doctor',
    '-c',
    fleet.configure({ ansible: { playbooks: 'plays' } }),
  ])
  t.equal(code, 1)
  for (const cause of Object.values(CAUSES)) t.match(stdout, cause)
  t.match(stdout, '[project.moved] ansible_path')
  t.match(stdout, `the directory ${fleet.path('plays')} does not exist`)
})
