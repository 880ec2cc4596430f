// The tools for hosts and jobs.
import { may } from '@exed/access'
import type { JobQuery } from '@exed/client'
import { foldHosts, plural } from '@exed/client/format'
import { choice, PHASES, ProjectFields, type TObject, Type } from '@exed/core'
import { lazyCheck } from '@exed/validation'
import { bounded, wrapped } from './bounds.js'
import { logOf, readWait, report, reportNew, summaryOf, WAIT } from './report.js'
import { portableFields } from './schemas.js'
import type { Answer, Arguments, Offer, Visit } from './tool.js'

const SHOWN_MATCHES = 3

const jid = Type.String({ minLength: 1, description: 'The id of a job' })
const optionalText = (description: string) => Type.Optional(Type.String({ description }))
const wait = Type.Optional(Type.Unsafe<number>(WAIT))
const { project } = ProjectFields

type Given = Record<string, string | undefined> & { jid: string }
type Declared = Pick<Offer, 'name' | 'description'> & {
  changes?: true
  fields: TObject['properties']
  call(visit: Visit, given: Given): Promise<Answer>
}

const listing = async (lines: string[], advice: string) => ({
  texts: [await bounded([lines.join('\n')], advice)],
})

const TOOLS: Declared[] = [
  {
    name: 'list_hosts',
    description:
      'List the hosts that a pattern selects, and the groups. web[1-3] stands for web1, web2 and web3, but is no pattern.',
    fields: { pattern: optionalText('An Ansible pattern; all hosts by default'), project },
    async call(visit, given) {
      const client = visit.clientFor(given.project)
      const [hosts, groups] = await Promise.all([client.hosts(given.pattern), client.groups()])
      const sizes = Object.entries(groups).map(([name, members]) => `${name} (${members.length})`)
      const lines = [`${plural(hosts.length, 'host')}: ${foldHosts(hosts)}`, `groups: ${sizes.join(', ')}`]
      return listing(lines.map(wrapped), 'a pattern shows fewer')
    },
  },
  {
    name: 'list_runnable',
    description:
      "List the projects, one project's playbooks and roles, and the task and release plugins with their options.",
    fields: { project },
    async call(visit, given) {
      const client = visit.clientFor(given.project)
      const { projects } = visit
      const own = visit.clientFor(given.project ?? projects[0])
      const names = { projects, playbooks: await own.list('playbooks'), roles: await own.list('roles') }
      const lines = Object.entries(names).map(([kind, some]) => `${kind}: ${some.join(', ')}`)
      for (const kind of ['task', 'release'] as const)
        for (const { type, options } of await client.plugins(kind))
          lines.push(`${kind} ${type}: ${JSON.stringify(options)}`)
      return listing(lines.map(wrapped), 'there are too many to show')
    },
  },
  {
    name: 'list_jobs',
    description:
      'List the latest 20 jobs, newest first. With text, search the output of all jobs, and show the lines found.',
    fields: {
      phase: Type.Optional(choice(PHASES)),
      host: optionalText('Only those on the host of this name'),
      text: optionalText('Only those with this in a line of their output, in any letter case'),
      cursor: optionalText('Where an earlier list said to go on'),
      project,
    },
    async call(visit, given) {
      const { items, next, incomplete } = await visit.clientFor().jobs({ ...(given as JobQuery), limit: 20 })
      const lines = items.flatMap((job) => [summaryOf(job), ...(job.matches?.slice(0, SHOWN_MATCHES) ?? [])])
      const more =
        next && (incomplete ?? given.text)
          ? [`${incomplete ?? 'there are more'}; go on with the cursor ${next}`]
          : []
      return listing([...lines.map((line) => JSON.stringify(line)), ...more], 'a filter shows fewer')
    },
  },
  {
    name: 'get_job',
    description: 'Wait for a job, and tell how it stands. One that has ended comes with its log.',
    fields: { jid, wait },
    call: async (visit, given) => ({
      ...(await report(visit, given.jid, readWait(given.wait))),
      isError: false,
    }),
  },
  {
    name: 'get_job_log',
    description: "Read a job's log so far. Hosts whose results are alike are shown together.",
    fields: {
      jid,
      host: optionalText('Only the hosts of this pattern'),
      only: Type.Optional(choice(['changed', 'failed'])),
      verbose: Type.Optional(Type.Boolean({ description: 'Show all of each result' })),
    },
    call: async (visit, { jid: own, ...query }) => ({ texts: [await logOf(visit, own, query)] }),
  },
  {
    name: 'cancel_job',
    description: 'Stop a job. What it has done so far stays done.',
    fields: { jid },
    changes: true,
    async call(visit, given) {
      const [client, { name, needs_approval }] = [visit.clientFor(), visit.principal]
      // Stopping a release half-way is a change, and a cancel cannot wait for an approval.
      if (needs_approval && (await client.job(given.jid)).actor !== name)
        throw new Error(`${name} needs approval for changes, and so can cancel only its own jobs`)
      await client.cancel(given.jid)
      return { texts: [`job ${given.jid} is being stopped`] }
    },
  },
  {
    name: 'apply_plan',
    description:
      'Do what a finished dry run (a job with "check") has planned, on the same hosts and at the same commit.',
    fields: { jid, wait },
    changes: true,
    call: async (visit, given) =>
      reportNew(visit, await visit.clientFor().apply(given.jid), readWait(given.wait)),
  },
]

const SCHEMAS = new Map(
  TOOLS.map((tool) => [tool, Type.Object(tool.fields, { additionalProperties: false })]),
)
const CHECKS = new Map([...SCHEMAS].map(([tool, schema]) => [tool, lazyCheck(schema)]))

export function recordTools(visit: Visit): Offer[] {
  const { principal } = visit
  const mayAct = may(principal, { role: 'operator' }) && principal.allow?.length !== 0
  return TOOLS.filter(({ changes }) => mayAct || !changes).map((tool) => ({
    name: tool.name,
    description: tool.description,
    properties: portableFields(tool.fields),
    required: SCHEMAS.get(tool)!.required,
    changes: tool.changes ?? false,
    async call(given: Arguments) {
      CHECKS.get(tool)!(given)
      return tool.call(visit, given as Given)
    },
  }))
}
