"""Writes down what plain ansible-playbook does. It shares no code with EXEd's own callback."""

import json
import os

from ansible.plugins.callback import CallbackBase


class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = "aggregate"

    def __init__(self):
        super().__init__()
        self.path = os.environ.pop("RECORD_TO")
        os.environ.pop("ANSIBLE_CALLBACK_PLUGINS")
        self.names = {}

    def write(self, **fields):
        with open(self.path, "a") as file:
            print(json.dumps(fields, default=str), file=file)

    def step(self, result, status, **more):
        name = self.names.get(result._task._uuid) or result._task.get_name()
        data = json.loads(self._dump_results(result._result))
        self.write(host=result._host.name, name=name, status=status, result=data, **more)

    def v2_playbook_on_task_start(self, task, is_conditional=False):
        self.names[task._uuid] = task.get_name()

    v2_playbook_on_handler_task_start = v2_playbook_on_task_start

    def v2_runner_on_ok(self, result):
        self.step(result, 5 if result.is_changed() else 1)

    def v2_runner_on_skipped(self, result):
        self.step(result, 2)

    def v2_runner_on_failed(self, result, ignore_errors=False):
        self.step(result, 3, ignored=bool(ignore_errors))

    def v2_runner_on_unreachable(self, result):
        self.step(result, 4)

    def v2_playbook_on_no_hosts_matched(self):
        self.write(leftOut=True)

    def v2_playbook_on_stats(self, stats):
        self.write(counts={host: stats.summarize(host) for host in stats.processed}, custom=stats.custom)
