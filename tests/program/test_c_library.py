"""libmachstem as it is installed, and the examples of docs/c.md."""

import re
import sys
from pathlib import Path

import pytest
from examples import blocks
from harness import ENVIRONMENT, LIBRARY, ROOT, command

HEADER = ROOT / "src" / "api" / "machstem.h"
PAGE = ROOT / "docs" / "c.md"


def test_it_exports_the_headers_functions_and_nothing_else():
    exported = command("-D", "--defined-only", "-j", LIBRARY, program="nm").stdout.split()
    assert sorted(exported) == sorted(re.findall(r"\b(machstem_\w+)\(", HEADER.read_text()))


def test_it_cannot_print_exit_or_catch_a_signal():
    used = set(re.findall(r"^\w+", command("-Du", "-j", LIBRARY, program="nm").stdout, re.M))
    assert "fprintf" in used or "__fprintf_chk" in used
    assert not used & {"stdout", "stderr", "printf", "puts", "perror", "exit", "_exit", "abort",
                       "signal", "sigaction", "setlocale"}


def test_the_header_is_plain_c99():
    command("-std=c99", "-pedantic", "-Wall", "-Werror", "-fsyntax-only", HEADER, program="cc")


def test_the_example_builds_against_a_prefix_and_finds_the_theorys_pressure(run):
    prefix = run.folder / ".local"
    command("--install", LIBRARY.parent, "--prefix", run.folder / "moved", program="cmake")
    (run.folder / "moved").rename(prefix)
    for _, body in blocks(PAGE, "c|cmake|ini"):
        (run.folder / body.splitlines()[0].lstrip("/# ")).write_text(body)
    environment = {name: value for name, value in ENVIRONMENT.items()
                   if name not in ("MACHSTEM_LIBRARY", "PYTHONPATH")}
    options = {"cwd": run.folder, "env": {**environment, "HOME": str(run.folder)}}
    recipes = blocks(PAGE, "sh")
    assert len(recipes) == 2
    for _, recipe in recipes:
        printed = command("-euc", recipe, program="bash", **options).stdout
        # The shock tube's relation for Mach 2, with one gas at one temperature.
        expected = 4.5 * (1 - (2 - 1 / 2) / 6) ** -7
        found = float(re.search(r"driver's pressure is ([\d.]+)", printed)[1])
        assert found == pytest.approx(expected, rel=0.01)
    package = prefix / "lib" / "python3" / "dist-packages"
    where = command("-c", "import machstem; machstem.Simulation('sod'); print(machstem.__file__)",
                    program=sys.executable, env={**environment, "PYTHONPATH": str(package)})
    assert package in Path(where.stdout).parents
