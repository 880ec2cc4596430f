import { waitFor } from '../../packages/testkit/dist/index.js'

/** JSON is YAML. */
export const writeRunbook = (fleet, name, book) =>
  fleet.write(`runbooks/${name}.yml`, JSON.stringify(book, null, 1))

/** Steps for the scripted executor, each of which leaves its name in the journal. */
export function stepsFor(fleet) {
  const journal = fleet.path('journal')
  return {
    command: (name, cmd = 'true', targets = ['web1'], more = {}) => ({
      name,
      operate: 'execute',
      request: { targets, cmd: `echo ${name} >> ${journal}; ${cmd}`, ...more },
    }),
    deploy: (name, script = {}, targets = ['web1']) => ({
      name,
      operate: 'deploy',
      request: { targets, role: 'scripted', extra_vars: { journal, label: name, ...script } },
    }),
    reached: (name) => waitFor(`the step ${name}`, () => fleet.read('journal').split('\n').includes(name)),
    /** The steps that have begun since the last call. */
    begun: () => {
      const names = fleet.read('journal').split('\n').filter(Boolean)
      fleet.write('journal', '')
      return names
    },
  }
}

export const phases = ({ steps }) => steps.map(({ name, phase }) => `${name} ${phase}`)

export const atGate = (api, jid, name) =>
  waitFor(`the approval ${name}`, async () => {
    const job = await api.job(jid)
    return job.steps.some((step) => step.name === name && step.phase === 'awaiting_approval') && job
  })
