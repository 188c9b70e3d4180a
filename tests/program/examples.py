"""Runs the examples on a page of the docs."""

import os
import re
import sys
from pathlib import Path

from harness import ENVIRONMENT, PROGRAM, command


def blocks(page, languages="sh|ini|python"):
    return re.findall(rf"^```({languages})\n(.*?)^```$", page.read_text(encoding="utf-8"),
                      re.MULTILINE | re.DOTALL)


def run_examples(page, folder, environment=ENVIRONMENT):
    """An input's first line names its file."""
    path = os.pathsep.join([str(Path(PROGRAM).parent), environment["PATH"]])
    options = {"cwd": folder, "env": {**environment, "PATH": path}}
    for language, body in blocks(page):
        if language == "ini":
            name = body.splitlines()[0].removeprefix("# ")
            (folder / name).write_text(body, encoding="utf-8")
            command("check", name, **options)
        elif language == "python":
            command("-c", body, program=sys.executable, **options)
        else:
            command("-euc", body, program="bash", **options)
