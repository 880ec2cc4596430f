// Which tests run on what. A file that ends in .test.js or .wide.js is in the last suite without being named.
import { NEWEST, OLDEST, RELEASES } from '../setup/ansible-releases.js'
import { ensureAwxClients } from '../setup/awx-clients.js'
import { ensureEarlierReleases } from '../setup/earlier-release.js'
import { ensureGitea } from '../setup/gitea.js'
import { ensureSchemathesis } from '../setup/schemathesis.js'
import { ansible, BUSYBOX, devices, INSTALLED, salt, sandboxed, VALKEY } from './platforms.js'

/**
 * @typedef {object} Suite
 * @property {string} name
 * @property {string[]} files patterns, as minimatch reads them
 * @property {string[]} [except]
 * @property {import('./platforms.js').Platform[]} [ci] what CI runs it on
 * @property {import('./platforms.js').Platform[]} [rest] what the whole matrix adds
 * @property {(() => void)[]} [needs] what has to be installed, on any platform
 */

const ANSIBLE = 'packages/executor-ansible/test'
const BETWEEN = Object.keys(RELEASES).filter((release) => ![OLDEST, NEWEST].includes(release))

/** @type {Suite[]} */
export const SUITES = [
  {
    name: 'differential',
    files: [`${ANSIBLE}/differential/*`],
    ci: [ansible(NEWEST), ansible(OLDEST)],
    rest: [ansible('2.16'), ansible('2.19'), sandboxed(NEWEST)],
  },
  { name: 'sandboxed', files: [`${ANSIBLE}/differential/sample.*`], ci: [sandboxed(OLDEST)] },
  {
    // What rests on Ansible's internals, and so may differ from one release to the next.
    name: 'internals',
    files: [
      `${ANSIBLE}/{playbooks,shortcuts,unforked,late-hosts,internals}.*`,
      `${ANSIBLE}/differential/{errors,shortcuts}.*`,
    ],
    rest: BETWEEN.map(ansible),
  },
  {
    name: 'ansible',
    files: [
      'packages/{executor-ansible,executor-ssh,cli,console,task-release,task-rolling-restart}/test/**',
      'packages/api/test/plans.*',
      'packages/worker/test/worker-faults.*',
      'test/projects/*',
      'test/{demo,zero-downtime}.*',
      'test/wide/manual.*',
    ],
    // On the oldest, Gitea's test follows a role's branch.
    except: [`${ANSIBLE}/devices/*`, `${ANSIBLE}/branches.*`],
    rest: [ansible(OLDEST)],
  },
  { name: 'devices', files: [`${ANSIBLE}/devices/*`], ci: [devices(NEWEST)], rest: [devices(OLDEST)] },
  { name: 'salt', files: ['packages/executor-salt/test/wide/*'], ci: [salt('3008')], rest: [salt('3006')] },
  {
    name: 'store',
    files: [
      'packages/{store,worker}/test/**',
      'packages/api/test/jobs.*',
      'packages/runbooks/test/runs.*',
      'test/formats.*',
      'test/wide/failover.*',
    ],
    except: ['packages/worker/test/worker-faults.*'],
    rest: [VALKEY],
  },
  {
    name: 'tasks',
    files: ['packages/task-release/test/{release,repositories}.*', 'packages/task-rolling-restart/test/*'],
    rest: [BUSYBOX],
  },
  {
    name: 'upgrade',
    files: ['test/wide/upgrade*', 'packages/history/test/faults.*'],
    needs: [ensureEarlierReleases],
  },
  { name: 'awx-clients', files: ['packages/awx-api/test/clients.*'], needs: [ensureAwxClients] },
  { name: 'gitea', files: ['**/gitea.*'], needs: [ensureGitea] },
  { name: 'schemathesis', files: ['test/wide/schemathesis.*'], needs: [ensureSchemathesis] },
  {
    name: 'two-ansibles',
    files: ['test/wide/two-ansibles.*'],
    ci: [INSTALLED],
    needs: [ansible('2.15').install, ansible(NEWEST).install],
  },
  {
    name: 'general',
    files: ['packages/*/test/**', 'test/**'],
    except: [`${ANSIBLE}/devices/*`, 'packages/executor-salt/test/wide/*', 'test/wide/two-ansibles.*'],
    ci: [ansible(NEWEST)],
  },
]

/** These start first, so that no core is idle at the end. */
export const LONGEST = [
  'test/wide/image.*',
  'test/package.*',
  `${ANSIBLE}/differential/*`,
  'test/{wide,projects}/*',
  `${ANSIBLE}/**`,
  'packages/{worker,task-release,task-rolling-restart}/**',
]

/** These install from a registry. No other test leaves this machine. */
export const ONLINE = [
  'packages/cli/test/plugins.*',
  'test/package.*',
  'test/wide/{image,manual,node-versions}.*',
]
