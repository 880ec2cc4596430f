// EXEd's two scripts. They travel with each call, and nothing is installed on a minion.
import { readFileSync } from 'node:fs'
import type { Call } from './master.js'

const sources = new Map<string, string>()

/** `expressions` are Jinja of ours, and give its arguments. What a caller wrote is in `order`, which no template or parser sees. */
function script(name: string, flags: string, expressions: string[], order: object): Call {
  if (!sources.has(name))
    sources.set(name, readFileSync(new URL(`../python/${name}.py`, import.meta.url), 'utf8'))
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  // In ASCII, a text of JSON's is also one of Python's.
  const literal = JSON.stringify(JSON.stringify(order).replace(/[^ -~]/g, escape))
  return {
    fun: 'cmd.run_all',
    kwarg: {
      cmd: `{{ grains['pythonexecutable'] | quote }} ${flags} - ${expressions.map((one) => `{{ ${one} | string | quote }}`).join(' ')}`,
      template: 'jinja',
      stdin: `${sources.get(name)}\nmain(json.loads(${literal}))\n`,
      stdin_raw_newlines: true,
      python_shell: false,
      reset_system_locale: false,
      cwd: '/',
      output_loglevel: 'quiet',
    },
  }
}

export function runScript(order: {
  cmd: string
  env: Record<string, string>
  user: string
  keep: number
}): Call {
  // It needs only the standard library, and starts sooner without the rest.
  return script('exed_run', '-I -S', ["opts['id']", "grains['saltversioninfo'][0]"], order)
}

export function stopScript(jid: string): Call {
  return script('exed_stop', '-I', [`salt['saltutil.find_job']('${jid}').get('pid', 0)`], {})
}

/** What a script printed, or why it did not run. */
export function reportIn<Report>(returned: unknown): Report | { error: string } {
  const { stdout = '', stderr = '' } = (returned ?? {}) as { stdout?: string; stderr?: string }
  try {
    return JSON.parse(stdout) as Report
  } catch {
    if ([returned, stdout].includes('VALUE_TRIMMED'))
      return { error: "Salt dropped the result, because the minion's max_event_size is under 1 MiB" }
    return { error: typeof returned === 'string' ? returned : stderr || JSON.stringify(returned) }
  }
}
