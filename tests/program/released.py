"""What the last release offers and writes. As a script, this writes its fixtures:

    MACHSTEM=build-release/machstem python3 tests/program/released.py FOLDER
"""

import json
import shutil
import sys
from pathlib import Path

import h5py
from cases import WALLS, grid
from harness import PROGRAM, Output, command

BLAST = ["sod", "grid.nx=24", "time.end=10"]
RUNS = {
    "line_with_a_solid": [*BLAST, *WALLS[:2], "solid.where=abs(x - 0.8) < dx/2"],
    # In a level stream, the sign of rounding would decide where the release sees a shock.
    "plane_with_a_disc": ["forward_step", *grid(18, 8), "output.interval=0",
                          "state.stream.velocity_y=x > 0 ? 0.3*y*(1 - y) : 0",
                          "solid.where=(x - 1)^2 + (y - 0.3)^2 < 0.1"],
    "duct": [*BLAST, *WALLS[:2], "problem.area=1 + x^2"],
    "mnt": ["density_wave", "grid.nx=24", "scheme.name=mnt"],
    "steady": ["oblique_shock", *grid(12, 6), "time.steady=1e-9", "scheme.name=stg"],
    "scalar": ["burgers_sine", "grid.nx=24", "time.end=10"],
}
STOP, END = 11, 20  # the steps of the checkpoint, and of the snapshot that it leads to


def paths(tree, start=""):
    """The dotted names of the leaves of some JSON."""
    return [path for name, value in tree.items() for path in
            (paths(value, f"{start}{name}.") if isinstance(value, dict) else [start + name])]


def names_in(output):
    """Every name that a script may use to read a run's folder."""
    with h5py.File(output.snapshots[-1]) as file:
        stored = {"attributes": list(file.attrs),
                  "datasets": [f"{name} {item.shape} {item.dtype}" for name, item in file.items()
                               if isinstance(item, h5py.Dataset)]}
    return {**stored, "files": sorted(path.name for path in output.folder.iterdir()),
            "summary": paths(output.summary), "history": list(output.history)}


def names_offered(program):
    """The commands, flags, problems, schemes, keys and words of a program."""
    listing = json.loads(command("list", "--json", program=program).stdout)
    keys = json.loads(command("help", "keys", "--json", program=program).stdout)["keys"]
    usage = command("--help", program=program).stdout.splitlines()
    return {"usage": [line.split()[0] for line in usage if line[:2] == "  " and line[2] != " "],
            "problems": [problem["name"] for problem in listing["problems"]],
            "options": [f"{scheme['name']} {option.split('=')[0]}" for scheme in listing["schemes"]
                        for option in ["", *scheme["options"].split()]],
            "keys": [f"{key['section']}.{key['name']} {word}" for key in keys
                     for word in (key["words"] or "").split("|")]}


def write_fixtures(program, folder):
    names = {"offered": names_offered(program)}
    for name, case in RUNS.items():
        scratch = Output(folder / "scratch")
        command("run", *case, f"time.max_steps={STOP}", "-o", scratch.folder, program=program)
        (folder / name).mkdir()
        shutil.copy(scratch.folder / "checkpoint.h5", folder / name)
        command("resume", scratch.folder, f"time.max_steps={END}", program=program)
        shutil.copy(scratch.snapshots[-1], folder / name / "continued.h5")
        names[name] = names_in(scratch)
        shutil.rmtree(scratch.folder)
    (folder / "names.json").write_text(json.dumps(names) + "\n")


if __name__ == "__main__":
    write_fixtures(PROGRAM, Path(sys.argv[1]))
