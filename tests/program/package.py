"""The Python package of this checkout, over the library of the build under test."""

import os
import sys

from harness import LIBRARY, PYTHON_SOURCE, command

os.environ["MACHSTEM_LIBRARY"] = str(LIBRARY)
sys.path.insert(0, str(PYTHON_SOURCE))

import machstem  # noqa: E402


def simulation(problem, *overrides, threads=1):
    """It takes what the fixture `run` does."""
    if "[" in problem:
        return machstem.Simulation(text=problem, overrides=overrides, threads=threads)
    return machstem.Simulation(problem, overrides, threads=threads)


def state(sim):
    return sim.time, sim.steps, {name: sim[name].tobytes() for name in sim}


def script(text, **options):
    return command("-c", "import machstem\n" + text, program=sys.executable, **options)
