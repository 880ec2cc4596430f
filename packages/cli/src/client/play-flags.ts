import { fromText } from '@exed/client/format'
import { Option } from 'commander'

/** The flags of a deploy or a playbook. Each gives the request's option of the same name. */
const PLAY_FLAGS: [flags: string, description: string, type?: 'integer'][] = [
  ['--start-at-task <name>', 'leave out the tasks before this one'],
  ['--force-handlers', 'run notified handlers on hosts that fail, too'],
  ['-f, --forks <count>', 'how many hosts to work on at once', 'integer'],
  ['--verbosity <0-4>', "as Ansible's -v to -vvvv", 'integer'],
]

/** What is no number goes as text, and the server says what it expects. */
export const playFlags = () =>
  PLAY_FLAGS.map(([flags, description, type]) => {
    const option = new Option(flags, description)
    return type ? option.argParser((text) => text && fromText(text, { type })) : option
  })

export function playOptions(given: { v?: number }): Record<string, unknown> {
  const options = Object.fromEntries(
    playFlags().map((flag) => [
      flag.name().replaceAll('-', '_'),
      Reflect.get(given, flag.attributeName()) as unknown,
    ]),
  )
  return { ...options, verbosity: options.verbosity ?? (given.v && Math.min(given.v, 4)) }
}
