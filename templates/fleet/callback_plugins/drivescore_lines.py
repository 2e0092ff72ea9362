"""Prints each host's answer or failure as a line of JSON. ansible-core has no callback of its own that does."""

import errno
import json

from ansible import constants
from ansible.plugins.callback import CallbackBase

ANSWER_MARK = '\ndrivescore-answer '

# While it waits for hosts, Ansible looks for their results 1,000 times a second, and only ansible.cfg can change that.
constants.DEFAULT_INTERNAL_POLL_INTERVAL = max(constants.DEFAULT_INTERNAL_POLL_INTERVAL, 0.02)


def explain(result):
    parts = [result.get(key) for key in ('msg', 'stderr', 'module_stdout', 'module_stderr')]
    parts += [explain(item) for item in result.get('results', []) if item.get('failed') or item.get('unreachable')]
    return ' '.join(str(part).strip() for part in parts if part)


class CallbackModule(CallbackBase):
    CALLBACK_VERSION = 2.0
    CALLBACK_TYPE = 'stdout'
    CALLBACK_NAME = 'drivescore_lines'

    def emit(self, result, kind, text):
        print('drivescore-line ' + json.dumps({'host': result._host.get_name(), 'kind': kind, 'text': text}), flush=True)

    def v2_runner_on_ok(self, result):
        # A recipe may print too.
        _, mark, answer = result._result.get('stdout', '').rpartition(ANSWER_MARK)
        if mark:
            self.emit(result, 'answer', answer)

    def v2_runner_on_failed(self, result, ignore_errors=False):
        # Newer releases of Ansible do not say which error kept a program from starting, but still give its number.
        is_missing = result._result.get('rc') == errno.ENOENT and not result._result.get('stderr')
        self.emit(result, 'missing' if is_missing else 'failed', explain(result._result))

    def v2_runner_on_unreachable(self, result):
        self.emit(result, 'unreachable', explain(result._result))
