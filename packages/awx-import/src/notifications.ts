// Notification templates become webhooks. Their URLs and headers go into private files.
import { isContainer } from '@exed/core'
import { type Estate, labelOf, once, toFill } from './estate.js'
import type { Fields, Key, Notifier, Organization, Project, Template, Workflow } from './export/schema.js'
import { md } from './report.js'
import { iniValue, type Section } from './text/ini.js'

/** The keys of each section, by what its name has beside the notifier's. */
type Receivers = [suffix: string, keys: (store: (file: string, text: string) => string) => Section['keys']][]

const textOf = (value: unknown) => (typeof value === 'string' ? value.replace(/[\r\n]+/g, ' ') : '')
const listOf = (value: unknown) => [value].flat().map(textOf).filter(Boolean)

const login = ({ username, password }: Fields) =>
  username || password
    ? `${encodeURIComponent(textOf(username))}:${password ? toFill('password, percent-encoded') : ''}@`
    : ''

function webhook(settings: Fields): Receivers {
  const url = textOf(settings.url).replace(/^\w+:\/\/(?![^/]*@)/, (scheme) => scheme + login(settings))
  const headers = Object.entries(isContainer(settings.headers) ? settings.headers : {}).map(
    ([name, value]) => `${textOf(name)}: ${textOf(String(value))}\n`,
  )
  return [
    [
      '',
      (store) => ({
        url_file: store('url', `${url}\n`),
        headers_file: store('headers', `# Lines of "Name: value".\n${headers.join('')}`),
      }),
    ],
  ]
}

function email(settings: Fields): Receivers {
  const [from, to] = [textOf(settings.sender), listOf(settings.recipients).join(', ')]
  if (![from, to].every((addresses) => /\S@\S/.test(addresses) && iniValue(addresses))) return []
  const url = `${settings.use_ssl ? 'smtps' : 'smtp'}://${login(settings)}${textOf(settings.host)}:${Number(settings.port ?? 25)}${settings.use_tls ? '?requireTLS=true' : ''}`
  return [['', (store) => ({ format: 'email', url_file: store('url', `${url}\n`), from, to })]]
}

const chat = (suffix: string, url: string): Receivers[number] => [
  suffix,
  (store) => ({ format: 'slack', url_file: store('url', `${url}\n`) }),
]

const BY_TYPE = new Map<string, [(settings: Fields) => Receivers, string]>([
  [
    'webhook',
    [
      webhook,
      "Its body is EXEd's standard format, sent by POST, and not AWX's. Check that the receiver can read it.",
    ],
  ],
  ['email', [email, "The mail has EXEd's words."]],
  [
    'slack',
    [
      ({ channels }) =>
        listOf(channels).map((channel) =>
          chat(channel, toFill(`the URL of an incoming webhook for ${channel}`)),
        ),
      "EXEd posts to an incoming webhook for each channel, and not with a bot's token.",
    ],
  ],
  [
    'mattermost',
    [
      ({ mattermost_url }) => [chat('', textOf(mattermost_url))],
      'It posts to the channel of the incoming webhook itself.',
    ],
  ],
  [
    'rocketchat',
    [
      ({ rocketchat_url }) => [chat('', textOf(rocketchat_url))],
      'It posts to the channel of the incoming webhook itself.',
    ],
  ],
])

/** The names of its sections. */
export const webhooksFor = once((estate, notifier: Notifier): string[] => {
  const entry = estate.entry(notifier)
  const [receiversOf, note] = BY_TYPE.get(notifier.notification_type) ?? []
  const names = (receiversOf?.(notifier.notification_configuration ?? {}) ?? []).map(([suffix, keysOf]) => {
    const name = estate.nameOf('webhook', notifier, ...(suffix ? [suffix] : []))
    const keys = keysOf((file, text) => estate.secret(`webhooks/${name}.${file}`, text))
    estate.sections.push({ name: `webhook.${name}`, comments: [`${labelOf(notifier.natural_key)}.`], keys })
    entry.isAt(`[webhook.${name}]`)
    return name
  })
  if (names.length === 0)
    entry.notes.add(
      md`EXEd cannot send this ${notifier.notification_type} notification. It has webhooks, chat and email.`,
    )
  else entry.differs(note!)
  if (names.length > 0 && /"(message|body)":"[^"]/.test(JSON.stringify(notifier.messages ?? {})))
    entry.differs('Its own messages are left.')
  return names
})

/** A runbook's `notify`. As in AWX, those of its organization and of its project count too. */
export function notifyOf(estate: Estate, template: Template | Workflow, project?: Project) {
  const [entry, organization] = [
    estate.entry(template),
    estate.find('organizations', template.natural_key.organization),
  ]
  const owners: (Template | Workflow | Project | Organization | undefined)[] = [
    template,
    project,
    organization,
  ]
  const keysOf = (event: 'started' | 'success' | 'error' | 'approvals'): Key[] =>
    owners.flatMap((owner) => owner?.related?.[`notification_templates_${event}`] ?? [])
  function hearing(event: 'success' | 'error' | 'approvals'): string[] | undefined {
    const names = keysOf(event).flatMap((key) => {
      const notifier = estate.find('notification_templates', key)
      const own = notifier ? webhooksFor(estate, notifier) : []
      if (own.length === 0)
        entry.differs(md`${labelOf(key)} does not hear of it, since that is not carried over.`)
      return own
    })
    return names.length > 0 ? [...new Set(names)] : undefined
  }
  for (const key of keysOf('started'))
    entry.differs(md`${labelOf(key)} does not hear of its start, since EXEd sends no such notice.`)
  const notify = {
    success: hearing('success'),
    failure: hearing('error'),
    approval: project ? undefined : hearing('approvals'),
  }
  return Object.values(notify).some(Boolean) ? notify : undefined
}
