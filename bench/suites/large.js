import assert from 'node:assert/strict'
import { cpSync, readFileSync } from 'node:fs'
import { PREPARATION, RULES, skippedRule, writeLargeRole } from '../large-role.js'
import { median, reportRatio, timed } from '../measure.js'
import { ANSIBLES, giveUpRoot, Site, WITH_MITOGEN } from '../site.js'

const COUNTS = ['ok', 'changed', 'failed', 'skipped', 'ignored']

/** A role of some 700 steps, against Mitogen. `paths` may name another role, and a file of variables for it. */
export default async function large(context) {
  const [role, variables] = context.paths
  for (const [ansible, env] of Object.entries(ANSIBLES)) {
    console.log(`the ${ansible} Ansible`)
    const site = await Site.create(context, 0, env, 10)
    if (role) await givenRole(site, role, variables)
    else await ownRole(site)
    await site.server.child.stop()
  }
}

async function ownRole(site) {
  writeLargeRole(site.fleet, 'playbooks/roles/large')
  await compare(site, '1 host', { hosts: 'web1' })
  await compare(site, '10 hosts', { hosts: 'web' })

  const steps = RULES.flatMap(skippedRule)
  const skipped = steps.flatMap((step) => step.block ?? step).length
  const costOn = async (each) => {
    const timeOf = (main) => {
      writeLargeRole(site.fleet, 'playbooks/roles/large', main)
      return timed(contendersFor(each, { hosts: 'web1' }).exed)
    }
    await timeOf(PREPARATION)
    return ((await timeOf([...PREPARATION, ...steps])) - (await timeOf(PREPARATION))) / skipped
  }
  const earlier = await site.beforeShortcuts()
  reportRatio(
    '  a skipped step, with its loading, against 7a4ef5b',
    await costOn(site),
    await costOn(earlier),
    5,
  )
  await earlier.server.child.stop()
}

/** The host is this machine, so the run is a dry one, with no privilege. */
async function givenRole(site, role, variables) {
  cpSync(role, site.fleet.path('playbooks/roles/large'), { recursive: true })
  site.fleet.write('playbooks/given.yml', variables ? readFileSync(variables, 'utf8') : '{}')
  await giveUpRoot(site.fleet)
  const play = { hosts: 'web1', ignore_errors: true, pre_tasks: [{ include_vars: 'given.yml' }] }
  await compare(site, role, play, { check: true })
}

/** Each runs the play, and returns its recap. */
function contendersFor(site, play, { check = false } = {}) {
  site.fleet.write('playbooks/large.yml', JSON.stringify([{ ...play, gather_facts: true, roles: ['large'] }]))
  const variables = site.vars()
  const peer = (env) => async () => {
    const options = ['-e', JSON.stringify(variables), ...(check ? ['--check'] : [])]
    return recapIn(await site.peer('ansible-playbook', [...options, 'playbooks/large.yml'], env))
  }
  const exed = async () => {
    const request = { targets: [play.hosts], playbook: 'large.yml', extra_vars: variables, check }
    const job = await site.call('/playbook?wait=300', request)
    assert.equal(job.error, '')
    return job.jid
  }
  return { exed, Mitogen: peer(WITH_MITOGEN) }
}

const recapIn = (text) =>
  text
    .slice(text.lastIndexOf('PLAY RECAP'))
    .split('\n')
    .filter((line) => line.includes(' ok='))
    .map((line) =>
      line
        .trim()
        .match(new RegExp(`^\\S+|\\b(${COUNTS.join('|')})=\\d+`, 'g'))
        .join(' '),
    )
    .toSorted()

async function compare(site, what, play, options) {
  const { exed, Mitogen } = contendersFor(site, play, options)
  // Opens the connections, and leaves nothing for a later run to change.
  await exed()
  await site.peer('ansible', [play.hosts, '-m', 'ping'], WITH_MITOGEN)
  const times = []
  let [jid, recap] = []
  const theirs = await timed(async () => (recap = await Mitogen()))
  for (let round = 0; round < 3; round++) times.push(await timed(async () => (jid = await exed())))
  const log = await (await fetch(`${site.server.url}/jobs/${jid}/log`)).text()
  assert.ok(recap.length > 0)
  assert.deepEqual(recapIn(log), recap)
  console.log(`  ${recap[0]}`)
  reportRatio(`  ${what}, against Mitogen`, median(times), theirs, 2)
}
