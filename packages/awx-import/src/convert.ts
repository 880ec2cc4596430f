// Works out all files of an import, and writes none.
import { TO_FILL } from '@exed/core/credentials'
import { addOtherCredentials } from './credentials/credentials.js'
import { Estate } from './estate.js'
import type { Export } from './export/schema.js'
import { secretNamesIn } from './export/variables.js'
import type { Names } from './names.js'
import { webhooksFor } from './notifications.js'
import { addPeople, addTheRest } from './people.js'
import { Projects } from './projects.js'
import { flagSecrets } from './report.js'
import { pathOf, type Shop } from './runbooks/runbook.js'
import { addSchedules } from './runbooks/schedules.js'
import { copyToEachInventory, runbookOfTemplate } from './runbooks/templates.js'
import { runbookOfWorkflow } from './runbooks/workflows.js'
import { type Section, sectionText } from './text/ini.js'
import { yamlText } from './text/yaml.js'

export const DATA_DIRECTORY = '.exed'

const SERVER: Section[] = [
  {
    name: 'api',
    comments: ['Run "exed up" in this directory. REPORT.md says what needs a person.'],
    keys: { listen_addr: '127.0.0.1', listen_port: 16808 },
  },
  { name: 'auth', keys: { tokens_file: `${DATA_DIRECTORY}/tokens.json` } },
  { name: 'runner', keys: { executor: 'ssh, ansible', redis_url: 'embedded', data_dir: DATA_DIRECTORY } },
  { name: 'log', keys: { log_level: 'info' } },
  { name: 'awx', comments: ["Serves /api/v2/ to AWX's callers."], keys: { enabled: true } },
]

const ORDER = ['project', 'credential', 'webhook', 'callback', 'hook', 'grant']
const rankOf = ({ name }: Section) => ORDER.indexOf(name.split('.')[0]!)

async function addRunbooks(shop: Shop): Promise<void> {
  const { estate, runbooks } = shop
  const templates = estate.all('job_templates')
  for (const template of templates) if (template.inventory) runbookOfTemplate(shop, template)
  for (const workflow of estate.all('workflow_job_templates')) runbookOfWorkflow(shop, workflow)
  await addSchedules(shop)
  for (const template of templates) if (!template.inventory) copyToEachInventory(shop, template)
  for (const runbook of [...runbooks.values()].filter((one) => one !== undefined)) {
    estate.files.set(pathOf(runbook), { text: yamlText([], runbook.file) })
    flagSecrets(runbook.entry, secretNamesIn(runbook.file), pathOf(runbook))
  }
}

export async function convert(awx: Export, names: Names) {
  const estate = new Estate(awx, names)
  const [{ files, sections, report }, projects] = [estate, new Projects(estate)]
  await addRunbooks({ estate, projects, runbooks: new Map() })
  projects.finish()
  for (const notifier of estate.all('notification_templates')) webhooksFor(estate, notifier)
  addOtherCredentials(estate, (organization) => projects.namesIn(organization))
  addPeople(estate, projects)
  addTheRest(estate)

  const unfilled = [...files]
    .flatMap(([path, { text }]) =>
      /^secrets\/|\.inputs\.txt$/.test(path) && text.includes(TO_FILL) ? path : [],
    )
    .toSorted()
  files.set('exed.conf', {
    text: [...SERVER, ...sections.toSorted((a, b) => rankOf(a) - rankOf(b))].map(sectionText).join('\n'),
  })
  files.set('.gitignore', { text: `/${DATA_DIRECTORY}/\n/secrets/\n*.new\n` })
  files.set('REPORT.md', { text: report.text(unfilled) })
  return { files, unfilled, counts: report.counts }
}
