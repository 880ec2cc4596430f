// Schedules go into the files of their runbooks, paused.
import { messageOf } from '@exed/core'
import { readTimes } from '@exed/store/times'
import { type Estate, idOf } from '../estate.js'
import type { Fields, Schedule } from '../export/schema.js'
import { md } from '../report.js'
import { Commented } from '../text/yaml.js'
import { definedOf, requestFor, variantFor } from './launch.js'
import { oneLine, pathOf, type Shop, unlessEmpty } from './runbook.js'
import { runbookOfTemplate } from './templates.js'
import { runbookOfWorkflow } from './workflows.js'

const MOST_IN_A_FILE = 100
const SECONDS = new Map(Object.entries({ MINUTELY: 60, HOURLY: 3600, DAILY: 86_400, WEEKLY: 604_800 }))

/** An export has most of them twice. */
function schedulesOf(estate: Estate): Schedule[] {
  const owners = (
    ['job_templates', 'workflow_job_templates', 'projects', 'inventory_sources'] as const
  ).flatMap((list) => estate.all(list))
  const all = [...estate.all('schedules'), ...owners.flatMap(({ related }) => related?.schedules ?? [])]
  return [...new Map(all.map((schedule) => [idOf(schedule.natural_key), schedule])).values()]
}

function addSync({ estate, projects }: Shop, schedule: Schedule): void {
  const [entry, project] = [estate.entry(schedule), estate.find('projects', schedule.unified_job_template)]
  if (!project || !schedule.enabled || estate.entry(project).places.size === 0)
    return void entry.notes.add('It was switched off, or its project is not carried over.')
  const [frequency = '', interval = 1] = [/FREQ=(\w+)/, /INTERVAL=(\d+)/].map(
    (part) => part.exec(schedule.rrule)?.[1],
  )
  const seconds = Math.min((SECONDS.get(frequency) ?? Infinity) * Number(interval), SECONDS.get('WEEKLY')!)
  projects.intervals.set(project, Math.min(seconds, projects.intervals.get(project) ?? Infinity))
  entry.isAt('sync_interval in exed.conf')
  entry.differs(`Its project is fetched every ${seconds} s, counted from EXEd's start.`)
}

async function addRun(shop: Shop, schedule: Schedule): Promise<unknown> {
  const { estate } = shop
  const { name, rrule, enabled, unified_job_template: key } = schedule
  const entry = estate.entry(schedule)
  const refusal = await readTimes({ rrule }).then(() => undefined, messageOf)
  if (refusal) return entry.notes.add(md`Its ${refusal}.`)
  const launcher = {
    id: estate.id(schedule),
    label: 'the schedule',
    wish: `${key!.name} ${name}`,
    entry,
    given: schedule,
  }
  const template = key!.type === 'job_template' ? estate.find('job_templates', key) : undefined
  const workflow = template ? undefined : estate.find('workflow_job_templates', key)
  const runbook = template
    ? runbookOfTemplate(shop, template, variantFor(estate, template, launcher))
    : workflow &&
      runbookOfWorkflow(shop, workflow, workflow.ask_inventory_on_launch ? schedule.inventory : undefined)
  if (!runbook) return entry.notes.add('Its template is not carried over.')
  const { inputs, credentials, missing } = requestFor(estate, template ?? workflow!, runbook, launcher)
  if (missing.length > 0)
    return entry.notes.add(md`It does not answer ${missing.join(', ')}, so AWX could not run it either.`)
  const schedules = (runbook.file.schedules ??= new Map()) as Map<string, Fields | Commented>
  if (schedules.size === MOST_IN_A_FILE)
    return entry.notes.add(`A file has up to ${MOST_IN_A_FILE}. Make it with \`exed schedules put\`.`)

  const own = {
    title: oneLine(name, 512),
    rrule,
    paused: true,
    on_conflict: 'queue',
    inputs: definedOf(inputs),
    credentials: unlessEmpty(credentials),
  }
  schedules.set(
    estate.nameOf(`schedules of ${pathOf(runbook)}`, schedule),
    enabled ? own : new Commented(['It was switched off in AWX too.'], own),
  )
  entry.isAt(pathOf(runbook))
  return enabled
    ? entry.differs('It is paused. Switch it off in AWX, and then take out its `paused`.')
    : entry.notes.add('It was switched off in AWX, and is paused.')
}

export async function addSchedules(shop: Shop): Promise<void> {
  const { estate } = shop
  const all = schedulesOf(estate)
  for (const schedule of all) {
    const [type, entry] = [schedule.unified_job_template?.type, estate.entry(schedule)]
    if (type?.endsWith('job_template') && type !== 'system_job_template') await addRun(shop, schedule)
    else if (type === 'inventory_source') entry.notes.add('Nothing to do: the source is read for each job.')
    else if (type !== 'project')
      entry.notes.add('Nothing to do: EXEd cleans up by itself, and keeps jobs for `[runner] retention`.')
  }
  // By now it is known which projects are in use.
  for (const schedule of all) if (schedule.unified_job_template?.type === 'project') addSync(shop, schedule)
}
