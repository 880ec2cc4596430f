// Which steps run without a fork. That they give Ansible's results is for the differential suite to show.
import t from 'tap'
import { setUp, steps } from './variants.js'

const { fleet, exed } = await setUp(t)

const counter = (more = '') => `import os
from ansible.plugins.callback import CallbackBase
class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "aggregate"
    def v2_playbook_on_play_start(self, play):
        os.register_at_fork(after_in_parent=self.note)
    def v2_runner_on_start(self, host, task):
        self.step, self.pid = task.name, os.getpid()
    def note(self):
        if self.pid == os.getpid():
            with open("${fleet.path('forks')}", "a") as file:
                print(self.step, file=file)
${more}`

const SPARED = {
  'a false condition': { command: 'true', when: "inventory_hostname is match('db') or 'no' | bool" },
  'a skipped loop': { command: 'true', with_items: [1, 2], when: 'item > 2' },
  'a fact at the top level': { command: 'true', when: "ansible_system == 'none'" },
  debug: { debug: { msg: "{{ inventory_hostname.split('b') | join('-') }}" } },
  set_fact: { 'ansible.builtin.set_fact': { sum: '{{ [1, 2] | sum }}' } },
  assert: { assert: { that: 'sum | int == 3' } },
  include_tasks: { include_tasks: 'nothing.yml' },
  include_role: { include_role: { name: 'nothing' } },
}
const FORKED = {
  'a true condition': { command: 'true', when: 'true' },
  'one item that runs': { command: 'true', loop: [1, 2], when: 'item == 2' },
  'a lookup behind a variable': { debug: { var: 'home' }, vars: { home: "{{ lookup('env', 'HOME') }}" } },
  'a loop over files': { debug: {}, with_fileglob: '*' },
  chance: { command: 'true', when: '[[1]] | map("random") | first == 2' },
  'the time': { debug: { msg: '{{ now().year }}' } },
  'a change to a list': { debug: { msg: '{{ [].append(1) }}' } },
  'another host': { debug: { var: 'hostvars.db1.inventory_hostname' } },
  'a pause': { debug: {}, loop: [1], loop_control: { pause: 0.01 } },
  'a step that waits for the main process': { pause: { seconds: 1 }, when: 'true' },
}

async function forksOf(named, { api = exed, play, plugin } = {}) {
  const tasks = Object.entries(named).map(([name, task]) => ({ name, ...task }))
  fleet.write('playbooks/callback_plugins/counter.py', counter(plugin))
  fleet.write('playbooks/site.yml', JSON.stringify([{ hosts: 'web1', ...play, tasks }]))
  fleet.write('forks', '')
  const job = await api.run('/playbook', { targets: ['web1'], playbook: 'site.yml' })
  if (job.phase !== 'done' || steps(job).length < tasks.length) throw new Error(JSON.stringify(job))
  return fleet.read('forks').split('\n').filter(Boolean)
}
fleet.write('playbooks/nothing.yml', '[]')
fleet.role('nothing', [])
const facts = { facts: { setup: { gather_subset: ['!all', '!min', 'platform'] } } }
const all = { ...facts, ...SPARED }

await t.test('only steps that are known to be harmless', async (t) => {
  t.strictSame(await forksOf({ ...all, ...FORKED }), ['facts', ...Object.keys(FORKED)])
  t.strictSame(await forksOf(all, { play: { strategy: 'free' } }), ['facts'])
})

await t.test('a loop that computes for long goes to a fork', async (t) => {
  // Each item costs the same processor time on any machine.
  const plugin = `import time, jinja2.filters
def slow_sum(*given):
    until = time.thread_time() + 0.1
    while time.thread_time() < until:
        pass
    return sum(*given)
jinja2.filters.sum = slow_sum`
  const loop = { command: 'true', loop: [1, 2, 3, 4, 5], when: '[item] | sum < 0' }
  t.strictSame(await forksOf({ loop }), [])
  t.strictSame(await forksOf({ loop }, { plugin }), ['loop'])
})

await t.test('a template is compiled once for all forks, unless it may have drawn a number', async (t) => {
  const plugin = `from jinja2 import Environment
parse = Environment._parse
def noted(environment, source, *rest):
    if "word" in source:
        with open("${fleet.path('parsed')}", "a") as file:
            print(source, file=file)
    return parse(environment, source, *rest)
Environment._parse = noted`
  const timesParsed = async (cmd) => {
    fleet.write('parsed', '')
    const step = { command: { cmd }, loop: [1, 2] }
    await forksOf({ first: step, second: step }, { plugin })
    return fleet.read('parsed').split('\n').length - 1
  }
  t.equal(await timesParsed('echo word {{ item | int }}'), 1)
  t.ok((await timesParsed('echo word {{ 9 | random }}')) >= 4)
})

await t.test("none under a strategy of the operator's", async (t) => {
  const strategy =
    'from ansible.plugins.strategy import linear\nclass StrategyModule(linear.StrategyModule): pass\n'
  fleet.write('playbooks/strategy_plugins/own.py', strategy)
  t.strictSame(await forksOf(all, { play: { strategy: 'own' } }), Object.keys(all))
})

await t.test('none if the worker is not the one that is known', async (t) => {
  const plugin = `from ansible.executor.process.worker import WorkerProcess
run = WorkerProcess._run
WorkerProcess._run = lambda worker: run(worker)`
  t.strictSame(await forksOf(all, { plugin }), Object.keys(all))
})

await t.test('an interrupt during such a step ends the run', async (t) => {
  const plugin = `import signal
from ansible.plugins.action import debug
debug.ActionModule.run = lambda *_, **__: signal.raise_signal(signal.SIGINT) if os.getpid() == main else {}
main = os.getpid()`
  await t.rejects(forksOf({ debug: SPARED.debug }, { plugin }), /"phase":"failed"/)
})

await t.test('none with accelerate = false', async (t) => {
  const api = await fleet.start('up', { ansible: { accelerate: false } })
  t.strictSame(await forksOf(all, { api }), Object.keys(all))
})
