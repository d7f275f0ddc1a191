"""The command on a real pseudo-terminal."""

import os
import signal
import sys

import pytest


def spawn(*arguments):
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    return pytest.importorskip("pexpect").spawn(
        sys.executable,
        ["-m", "ucp_opt", *map(str, arguments)],
        encoding="utf-8",
        timeout=120,
        env=os.environ | {"TERM": "xterm"},
        # Tests that were started in the background would hand down a Ctrl-C that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
