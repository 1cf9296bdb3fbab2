"""Starting the real command."""

import contextlib
import os
import re
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest


def missing(program):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not on the PATH; install it")


@contextlib.contextmanager
def served(*arguments, tolerate=None, **variables):
    """Fails if the server logs any line but those that match `tolerate`."""
    command = [
        sys.executable,
        "-m",
        "noisescope",
        "serve",
        *map(str, arguments),
        "--port",
        "0",
        "--no-browser",
    ]
    with tempfile.TemporaryFile("a+") as log:
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=os.environ | variables
        ) as process:
            try:
                if link := re.search(r"http://\S+", process.stdout.readline()):
                    yield SimpleNamespace(link=link[0], process=process)
            finally:
                process.terminate()
                try:
                    process.wait(60)
                finally:
                    process.kill()
        log.seek(0)
        logged = "".join(line for line in log if not (tolerate and re.search(tolerate, line)))
        assert not logged, logged
