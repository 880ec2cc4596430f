import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { stringify } from 'yaml'
import { gitProject, inventory, key, question, schedule, template } from '../../test/support/awx-export.js'
import { EXED, mustRun, Sandbox } from '../../packages/testkit/dist/index.js'
import { report, round } from '../measure.js'

const [TEMPLATES, HOSTS, INVENTORIES] = [2000, 20_000, 10]
const times = (length, make) => Array.from({ length }, (_, at) => make(at))
/** A quarter of them need the slower parser. */
const variablesOf = (at) =>
  [
    `ansible_host: 10.0.${at >> 8}.${at & 255}\nrack: ${at}`,
    `{"serial": "s${at}", "ports": [80, 443]}`,
    '',
    `motd: |\n  host ${at}\ndisks: [a, b]`,
  ][at % 4]

function estate() {
  const projects = times(20, (at) => gitProject(`Project ${at}`, `https://git.example.test/${at}.git`))
  const inventories = times(INVENTORIES, (site) => {
    const hosts = times(HOSTS / INVENTORIES, (at) => ({
      name: `host${at}.site${site}`,
      variables: variablesOf(site * HOSTS + at),
    }))
    const groups = times(50, (group) => [
      `group${group}`,
      { hosts: hosts.slice(group * 40, group * 40 + 40).map(({ name }) => name) },
    ])
    return inventory(`Site ${site}`, hosts, Object.fromEntries(groups))
  })
  const job_templates = times(TEMPLATES, (at) => {
    const spec = times(4, (number) => question(`answer${number}`, 'text', { default: 'a' }))
    const own = template(`Template ${at}`, {
      project: key(projects[at % 20]),
      inventory: key(inventories[at % 7]),
      playbook: 'site.yml',
    })
    const schedules =
      at % 4
        ? []
        : [schedule('Nightly', key(own), 'DTSTART;TZID=Europe/Paris:20260105T010000 RRULE:FREQ=DAILY')]
    const asks = { survey_enabled: true, ask_limit_on_launch: true, webhook_service: '' }
    return {
      ...own,
      ...asks,
      extra_vars: `app: app${at}\ndir: "/srv/{{ app }}"`,
      related: { survey_spec: { spec }, schedules },
    }
  })
  return JSON.parse(JSON.stringify({ projects, inventory: inventories, job_templates }))
}

export default async function awxImport(t) {
  const box = new Sandbox()
  t.teardown(() => box.close())
  const awx = estate()
  for (const [form, text] of [
    ['JSON', JSON.stringify(awx, null, 5)],
    ['YAML', stringify(awx, { sortMapEntries: true, version: '1.1' })],
  ]) {
    const [file, start] = [box.write('export', text), performance.now()]
    await mustRun([EXED, 'import', 'awx', file, '--out', box.path(form)])
    const seconds = (performance.now() - start) / 1000
    assert.equal(
      readdirSync(box.path(`${form}/runbooks`), { recursive: true }).filter((name) => name.endsWith('.yml'))
        .length,
      TEMPLATES,
    )
    report(`${TEMPLATES} templates and ${HOSTS} hosts, from ${form}`, seconds, 's', {
      atMost: 10,
      detail: `${round(text.length / 2 ** 20)} MiB`,
    })
  }
}
