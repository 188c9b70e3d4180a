"""Runs the real program, and reads what it writes."""

import csv
import json
import os
import re
import subprocess
from functools import cache, cached_property
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("MACHSTEM", str(ROOT / "build" / "machstem"))
LIBRARY = Path(PROGRAM).absolute().with_name("libmachstem.so.1")
PYTHON_SOURCE = ROOT / "tools" / "python"
PLOT = str(ROOT / "tools" / "machstem-plot")
TIMEOUT = float(os.environ.get("MACHSTEM_TEST_TIMEOUT", 600))  # of one command, in seconds
# The default build, when the one under test is another.
REFERENCE = os.environ.get("MACHSTEM_REFERENCE")
RELEASES = os.environ.get("MACHSTEM_RELEASES")  # where .ci/build-release has left them
# Tests run side by side, so each keeps to one thread unless it is about threads.
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive",
               "MACHSTEM_LIBRARY": str(LIBRARY), "PYTHONPATH": str(PYTHON_SOURCE),
               "PYTHONDONTWRITEBYTECODE": "1"}
# For the few tests in which a library leaks.
LEAKY_ENVIRONMENT = {**ENVIRONMENT, "ASAN_OPTIONS": "detect_leaks=0"}

SCHEMES = ("hancock weno5 ppm osmp7 roe lw hybrid ult1 ult1c ult2 lxf ord stg stg2 stgu stgc mnt "
           "muscl osher_chakravarthy tven2 tven4 tventoro").split()
MAIN_SCHEMES = ["hancock", "ult1", "stg2"]
WARNING_IDS = re.findall(r"^(?:WARNING|MONITORED)\((\w+),",
                         (ROOT / "src/core/warnings.def").read_text(encoding="utf-8"), re.MULTILINE)


def command(*arguments, status=0, program=PROGRAM, launcher=(), **options):
    options.setdefault("env", ENVIRONMENT)
    result = subprocess.run([*launcher, program, *map(str, arguments)], capture_output=True,
                            encoding="utf-8", errors="replace", timeout=TIMEOUT, **options)
    assert status is None or result.returncode == status, result.stderr
    return result


@cache
def simd_levels():
    return [level for level in ("avx512", "avx2", "baseline")
            if command("check", "sod", "--simd", level, status=None).returncode == 0]


def datasets(path):
    """The datasets of a file, by name. Those in a group have names such as "wall/x"."""
    with h5py.File(path, "r") as file:
        names = []
        file.visit(names.append)
        return {name: file[name][()] for name in names if isinstance(file[name], h5py.Dataset)}


def assert_identical(first, second):
    assert first.keys() == second.keys()
    for name in first:
        assert first[name].tobytes() == second[name].tobytes(), name


class Output:
    """A run's folder. Indexing gives a dataset of its last snapshot."""

    def __init__(self, folder, result=None):
        self.folder = Path(folder)
        self.result = result

    @property
    def snapshots(self):
        return sorted(self.folder.glob("snapshot_*.h5"))

    @cached_property
    def last(self):
        return datasets(self.snapshots[-1])

    @property
    def first(self):
        return datasets(self.snapshots[0])

    def __getitem__(self, name):
        return self.last[name]

    @property
    def wall(self):
        return {name.removeprefix("wall/"): values for name, values in self.last.items()
                if name.startswith("wall/")}

    def text(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    @property
    def summary(self):
        return json.loads(self.text("summary.json"))

    @property
    def warning_ids(self):
        return self.summary["warning_ids"]

    def has_warning(self, identifier):
        assert identifier in WARNING_IDS, "a misspelt identifier would always be absent"
        return identifier in self.warning_ids

    def warning(self, identifier):
        """The text of the only warning with this identifier."""
        assert self.warning_ids.count(identifier) == 1, self.warning_ids
        return self.summary["warnings"][self.warning_ids.index(identifier)]

    @property
    def history(self):
        header, *rows = csv.reader(self.text("history.csv").splitlines())
        return dict(zip(header, np.array(rows, dtype=float).T))

    def error(self, field="density"):
        return self.summary["errors"][field]["l1"]

    def assert_same_results(self, other):
        """The same files, bitwise identical in all that does not depend on the inputs' wording."""
        assert sorted(os.listdir(self.folder)) == sorted(os.listdir(other.folder))
        for mine in self.snapshots + [self.folder / "mesh.h5"]:
            theirs = other.folder / mine.name
            if mine.read_bytes() != theirs.read_bytes():  # far quicker than opening them
                assert_identical(datasets(mine), datasets(theirs))
        for name in ["history.csv", *(path.name for path in self.folder.glob("*.xmf"))]:
            assert self.text(name) == other.text(name), name
        for key in ("steps", "fallback_faces", "retried_steps", "max_courant", "errors"):
            assert self.summary.get(key) == other.summary.get(key), key

    def assert_positive(self):
        assert self["density"].min() > 0 and self["pressure"].min() > 0
        assert np.isfinite(self["velocity"]).all()

    def drift(self, gamma=1.4, weight=1):
        """The relative change of total mass and energy, from the snapshots alone."""
        def totals(fields):
            speed = fields["velocity"] ** 2
            speed = speed.sum(axis=-1) if "y" in fields else speed
            energy = fields["pressure"] / (gamma - 1) + 0.5 * fields["density"] * speed
            fluid = weight * fields.get("fluid_fraction", fields.get("solid", 0) == 0)
            return np.array([(fields["density"] * fluid).sum(), (energy * fluid).sum()])
        return np.abs(totals(self.last) / totals(self.first) - 1).max()


class Runner:
    """Runs a built-in problem, a file, or an input given as text, each time in a new folder."""

    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def new_folder(self):
        self.count += 1
        return self.folder / f"run{self.count}"

    def input(self, problem):
        if isinstance(problem, str) and "[" not in problem or isinstance(problem, Path):
            return problem
        path = self.folder / "case.ini"
        path.write_bytes(problem if isinstance(problem, bytes) else problem.encode())
        return path

    def __call__(self, problem, *arguments, scheme=None, **options):
        folder = self.new_folder()
        chosen = [f"scheme.name={scheme}"] if scheme else []
        return Output(folder, command("run", self.input(problem), *chosen, *arguments,
                                      "-o", folder, **options))

    def assert_reproducible(self, *case, steps):
        """With skipping and threads, and over restarts that each use another SIMD level."""
        expected = self(*case, f"time.max_steps={steps}", "--no-skip")
        self(*case, f"time.max_steps={steps}", "--threads", 3).assert_same_results(expected)
        first, *others = simd_levels()
        others = others or [first]
        leg = steps // (1 + len(others))
        # An odd step, after which the sweeps go in the other order.
        relay = self(*case, f"time.max_steps={leg | 1}", "--simd", first)
        for left, level in reversed(list(enumerate(others))):
            command("resume", relay.folder, f"time.max_steps={steps - left * leg}", "--simd", level,
                    "--threads", 2)
        relay.assert_same_results(expected)

    def converge(self, problem, cells, scheme, *arguments):
        result = command("converge", self.input(problem), "--cells", ",".join(map(str, cells)),
                         "--schemes", scheme, "--json", *arguments)
        return json.loads(result.stdout)["results"]


def skip_without(present, package):
    """CI installs everything, so there a missing package is a failure."""
    assert present or "MACHSTEM_SKIP_NOTHING" not in os.environ, f"{package} is missing"
    if not present:
        pytest.skip(f"needs {package}")


def program_of(version):
    skip_without(RELEASES, "the releases: see .ci/build-release")
    return Path(RELEASES).absolute() / version / "machstem"
