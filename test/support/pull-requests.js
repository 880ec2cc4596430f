import { LOCAL_HOSTS, play } from './repository.js'

export const HOOK_SECRET = 'known to the forge'

/** A repository whose runbook "site" writes `text` to a file that the sandbox only reads. */
export const siteFiles = (motd, text, ...more) => ({
  ...LOCAL_HOSTS,
  'site.yml': play({ name: 'Write the motd', copy: { dest: motd, content: text } }, ...more),
  'runbooks/site.yml': JSON.stringify({
    steps: [
      { name: 'site', operate: 'playbook', request: { targets: ['web'], playbook: 'site.yml' } },
      { name: 'smoke', operate: 'execute', request: { targets: ['web'], cmd: 'true' } },
    ],
  }),
})

export const planningHook = (forge) => ({
  secret: HOOK_SECRET,
  project: 'site',
  runbook: 'site',
  pull_requests: forge,
})
