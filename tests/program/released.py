"""What each release offers and writes. As a script, this writes the fixtures of a new release:

    python3 tests/program/released.py VERSION build-release/VERSION/machstem FOLDER
"""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import h5py
from cases import CENTRES, PERIODIC, WALLS, gas, grid
from harness import Runner, command


class Run(NamedTuple):
    """A run that is checkpointed at step `stop`, and resumed up to step `end`."""

    case: list
    stop: int = 11
    end: int = 20
    warnings: tuple = (0, 0)  # how many it has in its checkpoint and at its end, from 1.1 on


BLAST = ["sod", "grid.nx=24", "time.end=10"]
# In a level stream, the sign of rounding would decide where 1.0 sees a shock.
STREAM = ["forward_step", *grid(18, 8), "output.interval=0",
          "state.stream.velocity_y=x > 0 ? 0.3*y*(1 - y) : 0"]
DISC = "solid.where=(x - 1)^2 + (y - 0.3)^2 < 0.1"
RUNS_OF_1_0 = {
    "line_with_a_solid": Run([*BLAST, *WALLS[:2], "solid.where=abs(x - 0.8) < dx/2"]),
    "plane_with_a_disc": Run([*STREAM, DISC]),
    "duct": Run([*BLAST, *WALLS[:2], "problem.area=1 + x^2"]),
    "mnt": Run(["density_wave", "grid.nx=24", "scheme.name=mnt"]),
    "steady": Run(["oblique_shock", *grid(12, 6), "time.steady=1e-9", "scheme.name=stg"]),
    "scalar": Run(["burgers_sine", "grid.nx=24", "time.end=10"]),
}

# The formulas that a resumed run evaluates are polynomials, so the C library does not enter.
PLANE = [gas(16, 10, 10, density="1 + x*y", velocity_x="1.5 + y", velocity_y="0.3*y*(1 - y)",
             pressure="x + y < 0.7 ? 3 : 1"), CENTRES, "boundary.left=gas"]
AXISYMMETRIC = "problem.geometry=axisymmetric"
BALL = "solid.where=(x - 0.5)^2 + y^2 < 0.07"
VARYING_GRAVITY = ["problem.gravity_x=0.1*x - 0.2*y", "problem.gravity_y=-0.5*y"]
TRACERS = ["problem.tracers=dye,smoke", "state.gas.tracer_dye=y", "state.gas.tracer_smoke=x/3 + t"]
PROBES = ["probe.front.x=0.22", "probe.front.y=0.1", "probe.rear.x=0.8", "probe.rear.y=0.7"]
SINGLE = "scheme.precision=single"
SMEARED = ["sod", "grid.nx=24", "time.cfl=0.05"]
RUNS_OF_1_1 = {
    "duct": RUNS_OF_1_0["duct"]._replace(warnings=(1, 1)),
    "mnt": RUNS_OF_1_0["mnt"],
    "scalar": RUNS_OF_1_0["scalar"],
    "staircase": Run([*STREAM, DISC, "solid.walls=steps"], warnings=(2, 2)),
    "axisymmetric": Run([*PLANE, AXISYMMETRIC]),
    "uniform_gravity": Run([*PLANE, *WALLS[2:], "problem.gravity_y=-0.5"]),
    "varying_gravity": Run([*PLANE, *VARYING_GRAVITY]),
    "tracers": Run([*PLANE, *TRACERS]),
    # The checkpoint lies between two scheduled rows of probes.csv.
    "probes": Run([*PLANE, *PROBES, "output.probe_steps=3"]),
    # Values far from 1 make the checkpoint's units differ from 1.
    "single_precision": Run([*PLANE, SINGLE, "state.gas.density=1000*(1 + x*y)",
                             "state.gas.pressure=x + y < 0.7 ? 3e5 : 1e5"]),
    # This run becomes steady before its last step.
    "steady": Run(["oblique_shock", *grid(12, 6), "time.steady_relative=0.05"], end=200),
    # Two of these warnings come from the input, and two from the run. Every cause persists.
    "warned": Run([*SMEARED, "scheme.name=lxf", "problem.speed_x=2", "output.times=0.5"],
                  stop=71, end=100, warnings=(4, 4)),
    "warned_of_cold_gas": Run(
        [gas(24, None, 10, density="abs(x - 0.5) < 0.1 ? 10 : 1", velocity_x=1, pressure=1e-4),
         CENTRES, *PERIODIC[:2], "problem.gravity_x=-1", SINGLE], warnings=(2, 2)),
    "warned_later": Run([*SMEARED, "scheme.name=stg"], stop=59, end=70, warnings=(0, 1)),
    # Only the runs whose names start like this have cut cells.
    "cut_cells": Run([*STREAM, DISC]),
    "cut_cells_of_an_outline": Run([*PLANE, "solid.points=0.2 -0.1, 0.83 -0.1, 0.83 0.36"]),
    "cut_cells_axisymmetric": Run([*PLANE, BALL, AXISYMMETRIC]),
    "cut_cells_with_everything": Run(
        [*PLANE, BALL, AXISYMMETRIC, *VARYING_GRAVITY, *TRACERS, *PROBES, SINGLE,
         "time.steady_relative=1e-3"], warnings=(1, 1)),
}
RUNS = {"1.0": RUNS_OF_1_0, "1.1": RUNS_OF_1_1}

# A script that any release can run in an empty folder, with the exit status of each line.
SCRIPT = [
    (0, "machstem --version"),
    (0, "machstem list --json"),
    (0, "machstem show sod"),
    (0, "machstem help keys --json"),
    (0, "machstem check sod grid.nx=20 --json"),
    (0, "machstem converge sod --cells 20,40 --schemes roe,stg --quiet --json"),
    (0, "machstem run sod time.max_steps=2 --threads 1 --simd baseline --no-skip --quiet --json"),
    (0, "machstem resume out/sod time.max_steps=none --json"),
    (2, "machstem run sod"),
    (0, "machstem run forward_step grid.nx=15 grid.ny=5 --output out/sod --force --json"),
    (1, "machstem run sod time.dt=0.7*dx -o failed --json"),
    (3, "machstem run advection time.end=1e6 output.history_steps=1000000 -o stopped "
        "--wall-time 00:00:01 --json"),
    (2, "machstem run sod grid.no_such_key=1 -o refused"),
    (2, "machstem run sod --no-such-flag -o refused"),
    (2, "machstem resume refused"),
    (2, "machstem no_such_command"),
    (0, "machstem-plot out/sod --field mach --style contours --levels 5 --time 2 --zoom 0,2 "
        "--range 0,3 --colormap gray --title Step --dpi 40 --output step.png"),
    (1, "machstem-plot out/sod --cut y=0.5 -o /dev/null/cut.png"),
    (2, "machstem-plot refused -o refused.png"),
]


def paths(tree, start=""):
    """The dotted names of the leaves of some JSON. The objects in a list share their names."""
    if isinstance(tree, dict):
        return [path for name, value in tree.items() for path in paths(value, f"{start}{name}.")]
    items = [item for item in tree if isinstance(item, dict)] if isinstance(tree, list) else []
    return sorted({path for item in items for path in paths(item, start)}) or [start[:-1]]


def names_in(output):
    """Every name that a script may use to read a run's folder."""
    with h5py.File(output.snapshots[-1]) as file:
        inside = []
        file.visit(inside.append)
        # The number of segments in the group `wall` is a result, not a name.
        stored = {"attributes": list(file.attrs),
                  "datasets": [f"{name} {'' if '/' in name else file[name].shape} "
                               f"{file[name].dtype}"
                               for name in inside if isinstance(file[name], h5py.Dataset)]}
    names = {**stored, "files": sorted(path.name for path in output.folder.iterdir()),
             "summary": paths(output.summary), "history": list(output.history)}
    if "probes.csv" in names["files"]:
        names["probes"] = output.text("probes.csv").splitlines()[0].split(",")
    return names


def names_offered(program):
    """The commands, flags, problems, schemes, keys and words of a program."""
    listing = json.loads(command("list", "--json", program=program).stdout)
    keys = json.loads(command("help", "keys", "--json", program=program).stdout)["keys"]
    return {"usage": entries(command("--help", program=program).stdout),
            "problems": [problem["name"] for problem in listing["problems"]],
            "options": [f"{scheme['name']} {option.split('=')[0]}" for scheme in listing["schemes"]
                        for option in ["", *scheme["options"].split()]],
            "keys": [f"{key['section']}.{key['name']} {word}" for key in keys
                     for word in (key["words"] or "").split("|")]}


def entries(usage):
    """The commands and flags that a page of help lists."""
    return re.findall(r"^  (\S+)", usage, re.MULTILINE)


def flags_offered(program, plotter):
    """The flags of each command, and the plotter's flags, styles and fields."""
    commands = [name for name in entries(command("--help", program=program).stdout)
                if not name.startswith("-")]
    usage = " ".join(command("--help", program=plotter).stdout.split())
    return {**{name: entries(command("help", name, program=program).stdout) for name in commands},
            "plot": sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", usage))),
            "plot styles": re.search(r"--style \{(.*?)\}", usage)[1].split(","),
            "plot fields": re.search(r"any of (.*?);", usage)[1].split(", ")}


def run_script(program, plotter, folder):
    """Checks the exit statuses, and returns the names and outcomes in what each line prints."""
    printed = {}
    for status, line in SCRIPT:
        name, *arguments = line.split()
        chosen = Path(program if name == "machstem" else plotter).absolute()
        result = command(*arguments, program=chosen, status=status, cwd=folder)
        if "--json" in arguments:
            tree = json.loads(result.stdout)
            printed[line] = paths(tree) + [f"{key} {tree[key]}"
                                           for key in ("kind", "status", "reason") if key in tree]
    return {**printed, "files": sorted(path.name for path in Path(folder).iterdir())}


def write_interface(program, folder):
    plotter = Path(program).with_name("machstem-plot")
    with tempfile.TemporaryDirectory() as scratch:
        interface = {"flags": flags_offered(program, plotter),
                     "script": run_script(program, plotter, scratch)}
    (folder / "interface.json").write_text(json.dumps(interface) + "\n")


def write_run(program, run, folder):
    """Keeps what a resume reads, and as continued* what the release then makes of it."""
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        output = Runner(Path(scratch))(*run.case, f"time.max_steps={run.stop}", program=program)
        copy_checkpoint(output.folder, folder)
        command("resume", output.folder, f"time.max_steps={run.end}", program=program)
        shutil.copy(output.snapshots[-1], folder / "continued.h5")
        for name in ("history.csv", "probes.csv"):
            if (output.folder / name).exists():
                shutil.copy(output.folder / name, folder / f"continued_{name}")
        return names_in(output)


def copy_checkpoint(source, target):
    for name in ("checkpoint.h5", "probes.csv"):
        if (source / name).exists():
            shutil.copy(source / name, target)


def write_fixtures(version, program, folder):
    names = {name: write_run(program, run, folder / name) for name, run in RUNS[version].items()}
    names["offered"] = names_offered(program)
    (folder / "names.json").write_text(json.dumps(names) + "\n")
    write_interface(program, folder)


if __name__ == "__main__":
    write_fixtures(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
