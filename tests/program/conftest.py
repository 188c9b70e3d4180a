"""The fixture `run`, and which tests are run. MACHSTEM_TEST_EXTENT is one of:

thorough  Everything.
usual     The default. It heeds the MARKERS, all but `study`.
brief     For the sanitizers, which must reach the code but need not measure its errors. It heeds
          `study` too, and takes every test as `crossed` and most as having `few_schemes`.
"""

import os
import shutil
import tempfile
import zlib
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import SCHEMES, Runner  # noqa: E402

EXTENT = os.environ.get("MACHSTEM_TEST_EXTENT", "usual")
MARKERS = {"thorough": "left out: it is slow, and a quicker test is of the same kind",
           "crossed": "tried with every value of each parameter, but not with every combination",
           "few_schemes": "tried with the default scheme and a quarter of the others",
           "study": "left out: it is long, and reaches no code that short tests do not"}
# Every run syncs its files, which on a disk takes longer than most of these runs do.
MEMORY = "/dev/shm"
HAS_ROOM = os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 2e9


@pytest.fixture
def run():
    with tempfile.TemporaryDirectory(dir=MEMORY if HAS_ROOM else None) as folder:
        yield Runner(Path(folder))


def pytest_configure(config):
    if EXTENT not in ("usual", "thorough", "brief"):
        raise pytest.UsageError("MACHSTEM_TEST_EXTENT must be usual, thorough or brief")
    for name, meaning in MARKERS.items():
        config.addinivalue_line("markers", f"{name}: {meaning}")


def axes_of(cases):
    """For each `parametrize` of a test, the value that each case takes."""
    for mark in cases[0].iter_markers("parametrize"):
        names = mark.args[0].replace(",", " ").split()
        yield [tuple(id(case.callspec.params[name]) for name in names) for case in cases]


def latin_square(cases):
    """Every value of every axis is still tried, and the shortest axis costs nothing."""
    places = [[list(dict.fromkeys(axis)).index(value) for value in axis] for axis in axes_of(cases)]
    if len(places) < 2:
        return cases
    shortest = min(max(axis) + 1 for axis in places)
    return [case for case, *place in zip(cases, *places) if sum(place) % shortest == 0]


def with_few_schemes(cases):
    """The test's name chooses the quarter, so that different tests try different schemes."""
    chosen = [SCHEMES[0], *SCHEMES[zlib.crc32(cases[0].originalname.encode()) % 4::4]]
    return [case for case in cases if case.callspec.params["scheme"] in chosen]


def can_spare_schemes(test):
    """Tests of reproducibility keep every scheme, and so reach every build of every kernel."""
    return "reproducib" not in test.nodeid and any(
        mark.args[0] == "scheme" and len(mark.args[1]) > len(SCHEMES) / 2
        for mark in test.iter_markers("parametrize"))


def selected_cases(cases):
    """Those of one test's cases that this extent runs."""
    test, is_brief = cases[0], EXTENT == "brief"
    if is_brief and test.get_closest_marker("study"):
        return []
    if test.get_closest_marker("few_schemes") or is_brief and can_spare_schemes(test):
        cases = with_few_schemes(cases)
    return latin_square(cases) if is_brief or test.get_closest_marker("crossed") else cases


@pytest.hookimpl(tryfirst=True)  # before -k, so that the selection is made from all the cases
def pytest_collection_modifyitems(config, items):
    if EXTENT == "thorough":
        return
    tests = {}
    for item in items:
        if not item.get_closest_marker("thorough"):
            tests.setdefault(item.function, []).append(item)
    wanted = {case for cases in tests.values() for case in selected_cases(cases)}
    config.hook.pytest_deselected(items=[item for item in items if item not in wanted])
    items[:] = [item for item in items if item in wanted]
