// Playbooks that combine the language's parts at random. The same seed gives the same playbooks.
import fc from 'fast-check'

const HOSTS = ['web1', 'web2', 'web3', 'db1']
const oneOf = (...values) => fc.constantFrom(...values)
const sometimes = (keywords) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant({}) }, { weight: 1, arbitrary: keywords })
const merged = (...parts) => fc.tuple(...parts).map((all) => Object.assign({}, ...all))
const onSomeHosts = fc
  .subarray(HOSTS, { minLength: 1, maxLength: 3 })
  .map((hosts) => `inventory_hostname in ${JSON.stringify(hosts)}`)

const action = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .nat(99)
      .map((number) => ({ shell: `{{ note }} ${number} {{ item | default('') }} $(id -u)` })),
  },
  {
    weight: 2,
    arbitrary: fc
      .constantFrom(...HOSTS)
      .map((host) => ({ command: `test {{ inventory_hostname }} != ${host}` })),
  },
  fc.nat(2).map((number) => ({
    copy: { dest: '{{ out }}/file', content: `version ${number}`, mode: '0644' },
    become: false,
  })),
  fc.constant({ set_fact: { count: '{{ count | default(0) | int + 1 }}' } }),
  fc.constant({ debug: { msg: 'count is {{ count | default(0) }}' } }),
  fc.constant({ set_stats: { data: { steps: 1 } } }),
)

/** Free strategies order hosts by chance, and have no run_once. */
function tasksOf(inStep) {
  const step = merged(
    sometimes(oneOf({ become: true }, { become: true, become_user: 'nobody' })),
    action,
    sometimes(onSomeHosts.map((when) => ({ when }))),
    sometimes(oneOf({ loop: [1, 2] }, { loop: [] })),
    sometimes(oneOf({ notify: 'first' }, { notify: 'topic' })),
    sometimes(
      oneOf({ ignore_errors: true }, { changed_when: false }, { no_log: true }, { tags: ['skipped'] }),
    ),
    sometimes(
      oneOf({ delegate_to: 'db1' }, { delegate_to: 'localhost' }, ...(inStep ? [{ run_once: true }] : [])),
    ),
  )
  const metas = [
    'flush_handlers',
    'end_host',
    ...(inStep ? ['clear_host_errors', 'end_batch', 'end_play'] : []),
  ]
  const meta = merged(fc.record({ meta: oneOf(...metas) }), sometimes(onSomeHosts.map((when) => ({ when }))))
  const reuse = oneOf(
    { include_tasks: 'more.yml' },
    { import_tasks: 'more.yml' },
    { include_role: { name: 'app' } },
  )
  const few = (task) => fc.array(task, { minLength: 1, maxLength: 2 })
  const block = (task) =>
    fc.record({ block: few(task), rescue: few(step), always: few(step) }, { requiredKeys: ['block'] })
  const task = fc.oneof(
    { weight: 6, arbitrary: step },
    { weight: 2, arbitrary: block(fc.oneof(step, block(step))) },
    meta,
    reuse,
  )
  return { tasks: fc.array(task, { minLength: 2, maxLength: 4 }), steps: few(step) }
}

const handlers = [
  { name: 'first', command: '{{ note }} first handler' },
  { name: 'second', listen: 'topic', command: '{{ note }} second handler' },
]
const hosts = oneOf('all', 'web', 'db', 'web:!web2', 'made', 'localhost', 'web:made')
const inStep = oneOf(
  { serial: 1 },
  { serial: [1, 2] },
  { any_errors_fatal: true },
  { max_fail_percentage: 30 },
  { force_handlers: true },
  {},
)
const play = fc.oneof(
  { weight: 5, arbitrary: merged(fc.record({ hosts, tasks: tasksOf(true).tasks }), inStep) },
  fc.record({ hosts, strategy: oneOf('free', 'host_pinned'), tasks: tasksOf(false).tasks }),
  fc.constant({
    hosts: 'web1',
    tasks: [{ add_host: { name: 'made1', groups: 'made', ansible_host: 'db1' } }],
  }),
)

const playbook = fc.record({
  plays: fc.array(play, { minLength: 1, maxLength: 3 }),
  more: tasksOf(false).steps,
  role: tasksOf(false).steps,
  request: merged(
    sometimes(oneOf({ targets: ['web'] }, { targets: ['web1', 'db1', 'localhost'] })),
    sometimes(oneOf({ check: true }, { skip_tags: 'skipped' }, { forks: 1 })),
  ),
})

export function generate(seed, count) {
  return fc
    .sample(playbook, { seed, numRuns: count, unbiased: true })
    .map(({ plays, more, role, request }, index) => ({
      name: `playbook ${index} of seed ${seed}`,
      request,
      exit: [0, 2],
      files: {
        'site.yml': JSON.stringify(plays.map((own) => ({ ...own, handlers }))),
        'more.yml': JSON.stringify(more),
        'roles/app/tasks/main.yml': JSON.stringify(role),
      },
    }))
}
