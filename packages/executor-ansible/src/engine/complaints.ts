// Reads what Ansible wrote to stderr.
const MESSAGE_START = /^(?= ?\[(?:WARNING|ERROR|DEPRECATION WARNING)\]:|ERROR[!:])/m
const LABEL = /^(\[(WARNING|ERROR|DEPRECATION WARNING)\]:|ERROR[!:])[\s*]*/
/** What Python says of Ansible's own dependencies. */
const PYTHON_WARNING = /^\S.*\.py:\d+: \w*Warning: .*\n( {2}.*\n)?/gm
const HOW_TO_SILENCE =
  /\s*Deprecation warnings can be disabled by setting `?deprecation_warnings=False`? in ansible\.cfg\./

function messagesIn(stderr: string): string[] {
  return stderr
    .replace(PYTHON_WARNING, '')
    .split(MESSAGE_START)
    .map((message) => message.trim())
    .filter(Boolean)
}

const isWarning = (message: string) => /^\[(DEPRECATION )?WARNING\]/.test(message)

function tidy(message: string): string {
  // From 2.19 a chain of causes is given in one line, and then again link by link.
  const place = [...message.matchAll(/^Origin: (?!<).*/gm)].at(-1)?.[0] ?? ''
  const ofScript = /^Standard error from inventory script:[^]*?(?=\n\n|$(?![^]))/m.exec(message)?.[0] ?? ''
  const brief = message.includes('<<< caused by >>>')
    ? `${message.split('\n\n')[0]}\n${ofScript}\n${place}`
    : message
  return (
    brief
      .replace(LABEL, '')
      // Ansible quotes the lines around a fault, and those may hold passwords.
      .replace(/The\s+offending\s+line\s+appears[^]*/, '')
      .replace(/^(Origin: .*)\n\n(.+(\n|$))+/gm, '$1\n')
      .replace(/\s+/g, ' ')
      .trim()
  )
}

/** Why a run failed, in Ansible's words. */
export function errorIn(stderr: string): string {
  const messages = messagesIn(stderr)
  const errors = messages.filter((message) => !isWarning(message)).map(tidy)
  if (!errors.some((error) => /pars\w+ inventory|inventory was parsed/i.test(error))) return errors.join(' ')
  // An inventory's error says only that parsing failed, and the warnings say why.
  const reasons = messages.filter((message) => message.startsWith('[WARNING]')).map(tidy)
  return [...ofTheRightFormat(reasons), ...errors].map(withoutValues).join(' ')
}

/** Each plugin has tried the file, and complains of it. Only the one for its format has something to say. */
function ofTheRightFormat(reasons: string[]): string[] {
  const from = (plugins: string) => (reason: string) =>
    new RegExp(`with '?(${plugins})'? plugin`).test(reason)
  // The others have seen a file with a byte-order mark, or in UTF-16, only as garbage.
  if (reasons.some(from('exed_text'))) return reasons.filter(from('exed_text'))
  if (reasons.some((reason) => /Inventory script (returned|\(.*\) had)/.test(reason)))
    return reasons.filter(from('script'))
  const asIni = reasons.find(from('ini'))
  if (!asIni) return reasons
  const isIni = !/\.(ya?ml|json)\b|ending in ':'|YAML file/.test(asIni) && !reasons.some(from('script'))
  return reasons.filter((reason) => !from(isIni ? 'yaml|auto' : 'ini')(reason))
}

/** An inventory's errors quote its lines, whose variables are not for callers to see. */
function withoutValues(message: string): string {
  return message
    .replace(/(parsing host definition) .*: (No |Expected)/g, '$1: $2')
    .replace(/\b(got): .*?(?= Origin:|$)/g, '$1 something else.')
    .replace(/\b(?!key=value)(\w+)=\S+/g, '$1=…')
}

export function warningsIn(stderr: string): string[] {
  return messagesIn(stderr)
    .filter(isWarning)
    .map((message) => tidy(message).replace(HOW_TO_SILENCE, ''))
    .filter(Boolean)
}
