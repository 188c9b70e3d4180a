"""The structure that docs/architecture.md describes."""

import graphlib
import json
import re
import subprocess
from functools import cache
from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, SCHEMES

SOURCE = ROOT / "src"
TEXTS = {str(path.relative_to(SOURCE)): path.read_text(encoding="utf-8")
         for path in SOURCE.rglob("*") if path.is_file()}
INCLUDES = {name: re.findall('#include "(.*)"', text) for name, text in TEXTS.items()}
CODE = {name: re.sub(r'//.*|"(\\.|[^"\\\n])*"', "", text) for name, text in TEXTS.items()}

SHARED_IO = r"io/\w+\.h"
MAY_INCLUDE = {
    "core/": "core/", "schemes/": "core/|schemes/", "split2d/": "core/|schemes/|split2d/",
    r"io/\w+\.": f"core/|{SHARED_IO}", "io/input/": f"core/|{SHARED_IO}|io/input/",
    "io/output/": rf"core/|{SHARED_IO}|io/output/|io/input/input\.h",
    "run/": r"core/|io/|schemes/catalog\.h|split2d/|run/",
    "api/": "core/|io/|run/|api/",
    "batch/": r"core/|io/|schemes/catalog\.h|run/|batch/",
    "workbench/": "core/|split2d/|workbench/",
    "cli/": r"core/|io/|schemes/catalog\.h|run/|batch/|workbench/|cli/"}
# The benchmark times parts of the solver.
MAY_INCLUDE["cli/bench/"] = MAY_INCLUDE["cli/"] + "|split2d/"
MODULES = re.findall(r"^MODULE\((\w+)\)", TEXTS["split2d/modules.def"], re.MULTILINE)


def test_every_file_includes_only_what_lies_below_it():
    for name, includes in INCLUDES.items():
        rule = max((folder for folder in MAY_INCLUDE if re.match(folder, name)), key=len)
        assert [item for item in includes if not re.match(MAY_INCLUDE[rule], item)] == [], name


@cache
def calls():
    """For each C file, those whose symbols its object files use."""
    sources, defined, used = {}, {}, {}
    for entry in json.loads((Path(PROGRAM).parent / "compile_commands.json").read_text()):
        output = Path(entry["directory"], re.search(r" -o (\S+)", entry["command"])[1])
        if SOURCE in Path(entry["file"]).parents and output.exists():
            sources[str(output)] = str(Path(entry["file"]).relative_to(SOURCE))
    listing = subprocess.run(["nm", "-AgP", *sources], capture_output=True, text=True, check=True)
    for output, symbol, kind in re.findall(r"^(.*): (\S+) (\w)", listing.stdout, re.MULTILINE):
        if kind == "U":
            used.setdefault(sources[output], set()).add(symbol)
        elif kind in "TDRB":
            defined[symbol] = sources[output]
    return {name: {defined[symbol] for symbol in symbols if symbol in defined}
            for name, symbols in used.items()}


def stem(name):
    return re.sub(r"\.[ch]$", "", name)


@cache
def folder_or_file(name):
    """The files of a folder that has subfolders, other than its `sweep`, stand for themselves."""
    folder = re.sub(r"(split2d/\w+)/sweep$", r"\1", str(Path(name).parent))
    has_subfolders = any(path.is_dir() and path.name != "sweep"
                         for path in (SOURCE / folder).iterdir())
    return stem(name) if has_subfolders else folder


@pytest.mark.parametrize("module_of", [stem, folder_or_file])
@pytest.mark.parametrize("needs", [calls, lambda: INCLUDES], ids=["calls", "includes"])
def test_no_modules_depend_on_each_other(needs, module_of):
    graph = {}
    for name, others in needs().items():
        graph.setdefault(module_of(name), set()).update(map(module_of, others))
    assert module_of("core/error.c") in graph[module_of("core/mesh/field.h")]
    graphlib.TopologicalSorter({name: graph[name] - {name} for name in graph}).prepare()


def modules_included_by(start):
    return {module for name in INCLUDES if name.startswith(start) for item in INCLUDES[name]
            for module in MODULES if item.startswith(f"split2d/{module}/")}


@pytest.mark.parametrize("module", MODULES)
def test_a_physics_module_knows_no_other(module):
    assert modules_included_by(f"split2d/{module}/") == {module}


@pytest.mark.parametrize("file", ["solver.", "time_step.", "step.h", "parallel/"])
def test_the_solver_and_its_step_name_no_module(file):
    assert any(name.startswith(f"split2d/{file}") for name in INCLUDES)
    assert modules_included_by(f"split2d/{file}") == set()


def files_with(pattern, texts):
    return {name for name, text in texts.items() if re.search(pattern, text)}


def test_only_the_equation_of_state_and_the_kernels_compute_with_gamma():
    computing = files_with(r"gamma\s*[-+*/]|[-+*/]\s*[\w.]*gamma\b", CODE)
    assert {name for name in computing if not name.startswith("schemes/")} == {
        "core/physics/eos.h", "core/physics/equations_euler.h",
        "core/exact/riemann.c", "core/exact/nozzle.c"}  # these two hold only for an ideal gas


def test_a_scheme_is_named_only_as_a_default():
    named = rf'[,(]\s*"({"|".join(SCHEMES)})"\s*[,)]'
    assert files_with(named, TEXTS) == {"io/input/keys.c"}


def test_only_the_writer_starts_threads():
    assert files_with(r"\b(pthread|thrd)_create\b", CODE) == {"io/output/writer.c"}


def test_only_the_command_line_prints_or_exits():
    found = files_with(r"\b(stdout|stderr)\b|\b(printf|puts|perror|_?exit|abort|MPI_Abort)\(", CODE)
    assert {name for name in found if not name.startswith("cli/")} == {"io/hdf5_ranks_mpi.c"}


def test_a_new_scheme_rebuilds_only_the_catalog_and_its_tables():
    readers = files_with(r'#include "schemes/(catalog\.def|update\.h)"', TEXTS)
    assert readers == {"schemes/catalog.c", "schemes/kernels.c", "schemes/update.h"}
