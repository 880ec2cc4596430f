// Runs a playbook through POST /playbook and through ansible-playbook, on the same hosts, and compares all that shows.
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { Fleet, mustRun, runProgram } from '@exed/testkit'
import { missingFromLog } from './printed.js'

const HOSTS = ['web1', 'web2', 'web3', 'db1', 'down', 'localhost', 'made1', 'made2']
const COMPARED = `rc stdout stderr msg checksum mode owner size state content dest path skip_reason
attempts censored finished changed module_stdout module_stderr`.split(/\s+/)
const TEMPORARY_NAME = /(?<=_payload_)\w{8}|(?<=ansible-tmp-)[\d.-]+/g
const FLAGS = [
  'tags',
  'skip_tags',
  'check',
  'diff',
  'become',
  'become_user',
  'start_at_task',
  'force_handlers',
  'forks',
]

export async function setUpBench(t, { cachesFacts = true } = {}) {
  const fleet = await Fleet.create({ web: 3 })
  t.teardown(() => fleet.close())
  const password = fleet.write('vault-password', 'open sesame')
  fleet.write('inventory', `${fleet.read('inventory').replace('down\n', '')}\n[site:children]\nweb\ndb\n`)
  const out = `${fleet.path('out')}/{{ inventory_hostname }}`
  fleet.write('group_vars/all.json', JSON.stringify({ out, note: `${fleet.path('note')} {{ out }}` }))
  fleet.write('note', '#!/bin/sh\nout=$1; shift; echo "$*" | tee -a "$out/log"\n', 0o755)
  const cache = `fact_caching = jsonfile\nfact_caching_connection = ${fleet.path('facts')}\n`
  const own = `private_key_file = ${fleet.sshd.key}\nvault_password_file = ${password}\ninventory = inventory\nforks = 8\n`
  const config = fleet.read('ansible.cfg').replace('\n', `\n${own}${cachesFacts ? cache : ''}`)
  fleet.write('ansible.cfg', `${config}\n[connection]\npipelining = true\n`)
  const conf = { runner: { executor: 'ansible' } }
  return { fleet, exed: await (process.env.IN_SANDBOX ? startInSandbox(t, fleet) : fleet.start('up', conf)) }
}

/** The playbooks write all over the fleet's directory, so EXEd's own files lie in another. */
async function startInSandbox(t, { dir, sshd }) {
  const own = await Fleet.create({ local: true })
  t.teardown(() => own.close())
  own.conf.ansible = { workdir: dir, sshkey: sshd.key, sandbox: true, sandbox_write: dir }
  const token = await own.token('admin', 'admin')
  return (await own.start('up', { runner: { executor: 'ansible' } })).as(token)
}

async function lay(fleet, files) {
  rmSync(fleet.path('playbooks'), { recursive: true })
  const vault = async (...args) => mustRun(['ansible-vault', ...args], { cwd: fleet.dir })
  for (const [path, given] of Object.entries(files)) {
    let text = given
    for (const [line, name, value] of given.matchAll(/^(\w+): VAULT (.*)$/gm))
      text = text.replace(
        line,
        (await vault('encrypt_string', '--name', name, value)).replaceAll('$', '$$$$'),
      )
    const file = fleet.write(`playbooks/${path}`, text, text.startsWith('#!') ? 0o755 : 0o644)
    if (path.includes('vaulted')) await vault('encrypt', file)
  }
}

function reset(fleet) {
  for (const name of ['out', 'facts', 'record']) rmSync(fleet.path(name), { recursive: true, force: true })
  for (const host of HOSTS) {
    mkdirSync(fleet.path(`out/${host}`), { recursive: true })
    fleet.write(`out/${host}/log`, '', 0o666)
  }
}

function filesLeft(fleet) {
  const describe = (path) => {
    const stats = lstatSync(path)
    const content = stats.isFile()
      ? readFileSync(path, 'latin1')
      : stats.isSymbolicLink() && readlinkSync(path)
    return [stats.mode.toString(8), stats.uid, content]
  }
  const names = readdirSync(fleet.path('out'), { recursive: true })
  return {
    ...Object.fromEntries(names.map((name) => [name, describe(fleet.path(`out/${name}`))])),
    cachedFacts: fleet.has('facts') ? readdirSync(fleet.path('facts')).length : 0,
  }
}

function essence(result) {
  const fields = COMPARED.filter((key) => key in result).map((key) => [key, result[key]])
  const shown = Object.entries(result).filter(([key]) => key.startsWith('shown'))
  const internalFacts = Object.keys(result.ansible_facts ?? {}).filter((name) => name.startsWith('_ansible'))
  const items = result.results?.map(essence)
  return { ...Object.fromEntries([...fields, ...shown]), internalFacts, ...(items && { items }) }
}

function stepOf({ name, status, ignored = false, result }) {
  // The words for a closed port depend on which ssh met it. A terminal's last line is no part of a result.
  const text = JSON.stringify(status === 4 ? {} : essence(result))
    .replace(/(Shared c|C)onnection to \S+ closed\.\\r\\n/g, '')
    .replace(TEMPORARY_NAME, '…')
  return { name, status, ignored: status === 3 && ignored, ...JSON.parse(text) }
}

/** The start of each warning, without blanks, since a terminal wraps them. */
const gist = (warnings) =>
  [...new Set(warnings.map((text) => text.replace(/\s/g, '').slice(0, 30)))].toSorted()

async function plainly(fleet, { targets = ['all'], extra_vars, ...request }) {
  const flags = FLAGS.filter((name) => name in request).map(
    (name) => `--${name.replaceAll('_', '-')}${request[name] === true ? '' : `=${request[name]}`}`,
  )
  if (targets[0] !== 'all') flags.push(`--limit=${targets}`)
  if (extra_vars) flags.push('-e', JSON.stringify(extra_vars))
  const env = {
    ANSIBLE_CALLBACK_PLUGINS: fileURLToPath(new URL('.', import.meta.url)),
    RECORD_TO: fleet.path('record'),
  }
  const { code, stdout, stderr } = await runProgram(
    ['ansible-playbook', ...flags, fleet.path('playbooks/site.yml')],
    {
      cwd: fleet.dir,
      env,
    },
  )
  const records = fleet
    .read('record')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
  const steps = {}
  for (const record of records.filter(({ host }) => host)) (steps[record.host] ??= []).push(stepOf(record))
  const { counts = {}, custom: { _run: stats = {}, ...hostStats } = {} } =
    records.find((record) => record.counts) ?? {}
  const warnings = stderr
    .split(/^\[(?:DEPRECATION )?WARNING\]:/m)
    .slice(1)
    .map((text) => text.split(/\n\n|^\[ERROR|^ERROR!/m)[0])
  const seen = {
    done: code === 0,
    steps,
    rescued: Object.values(counts).reduce((sum, { rescued }) => sum + rescued, 0),
    leftOut: records.filter(({ leftOut }) => leftOut).length,
    warnings: gist(warnings.filter((text) => !text.startsWith(' Deprecation warnings can be disabled'))),
    stats: [stats, hostStats],
  }
  return { seen, code, counts, stdout, stderr }
}

function seenIn(job) {
  // EXEd adds an entry, which has no result, for a host that has none of Ansible's.
  const isAnsibles = ({ status, name }) => status !== 0 && name !== 'playbook'
  const entries = Object.entries(job.return_data).map(([host, list]) => [host, list.filter(isAnsibles)])
  const isLeftOut = (text) => /^the play .* was left out/.test(text)
  return {
    done: job.phase === 'done',
    steps: Object.fromEntries(
      entries.filter(([, list]) => list.length > 0).map(([host, list]) => [host, list.map(stepOf)]),
    ),
    rescued: entries.flatMap(([, list]) => list).filter(({ rescued }) => rescued).length,
    leftOut: job.warnings.filter(isLeftOut).length,
    warnings: gist(job.warnings.filter((text) => !isLeftOut(text))),
    stats: [job.stats, job.host_stats ?? {}],
  }
}

/** `exit` guards against a playbook that is so broken that both sides agree on nothing but that. */
export async function compare(t, { fleet, exed }, { files, request = {}, exit }) {
  await lay(fleet, files)
  reset(fleet)
  const job = await exed.run('/playbook', { targets: ['all'], playbook: 'site.yml', ...request })
  const left = filesLeft(fleet)
  reset(fleet)
  const { seen, code, counts, stdout, stderr } = await plainly(fleet, request)

  t.ok([exit].flat().includes(code), `Ansible exits with ${exit}`, { code, stderr, error: job.error })
  t.strictSame(seenIn(job), seen, 'the same steps, outcome, warnings and stats', {
    playbook: files['site.yml'],
  })
  t.strictSame(left, filesLeft(fleet), 'the same files are left')
  const log = (await exed.get(`/jobs/${job.jid}/log`)).body
  const inLockstep = !/strategy\W+(ansible\.builtin\.)?(free|host_pinned)/.test(JSON.stringify(files))
  t.strictSame(
    missingFromLog(stdout, seen.warnings, log, { inLockstep }),
    [],
    'the log has all that Ansible prints',
    { log },
  )
  // Whether an error was cleared does not show in the counts.
  if (code === 0 || files['site.yml'].includes('clear_host_errors')) return
  for (const [host, { failures, unreachable }] of Object.entries(counts))
    if (failures + unreachable > 0) t.equal(job.hosts[host], unreachable ? 4 : 3, `the verdict of ${host}`)
}
