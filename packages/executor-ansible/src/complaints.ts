/** Splits what Ansible wrote to stderr into its warnings and errors. */
function messagesIn(stderr: string): string[] {
  return stderr
    .split(/^(?=\[(?:WARNING|ERROR|DEPRECATION WARNING)\]:|ERROR[!:])/m)
    .map((message) => message.trim())
    .filter((message) => message !== '' && !message.startsWith('[DEPRECATION'))
}

function tidy(messages: string[]): string {
  return messages
    .map((message) =>
      message
        .replace(/^(\[(WARNING|ERROR)\]:|ERROR[!:])[\s*]*/, '')
        // Ansible quotes the lines around a syntax error, and those may hold passwords.
        .replace(/The\s+offending\s+line\s+appears[^]*/, '')
        .replace(/^ *(\d+ .*|\^.*)$/gm, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .join(' ')
}

/** Why a run failed, in Ansible's words. */
export function errorIn(stderr: string): string {
  const messages = messagesIn(stderr)
  const errors = messages.filter((message) => !message.startsWith('[WARNING]'))
  // An inventory's error says only that parsing failed, and the warnings say why.
  return errors.some((error) => /pars\w+ inventory|inventory was parsed/i.test(error))
    ? withoutValues(tidy(messages))
    : tidy(errors)
}

/** An inventory's errors quote its lines, whose variables are not for callers to see. */
function withoutValues(message: string): string {
  return message
    .replace(/(parsing host definition) .*: (No |Expected)/g, '$1: $2')
    .replace(/\b(got): .*?(?= Completely| Failed to parse| <<< | Origin:|$)/g, '$1 something else.')
    .replace(/\b(?!key=value)(\w+)=\S+/g, '$1=…')
}

export function warningsIn(stderr: string): string {
  return tidy(messagesIn(stderr).filter((message) => message.startsWith('[WARNING]')))
}
