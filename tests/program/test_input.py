"""Input is read as it was meant, or refused with the place and the cause."""

import json
import resource

import h5py
import pytest
from harness import command

CLEAN = """[problem]
gamma = 1.4
[grid]
nx = 50
[time]
end = 0.1
[constants]
middle = 0.5
[state.a]
density = 1
velocity_x = -0.001
pressure = 1
[state.b]
density = 0.125
pressure = 0.1
[initial]
state = x < middle ? a : b
"""


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new, 1)


SAME_AS_CLEAN = {
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "tabs": CLEAN.replace(" ", "\t"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "all capitals": CLEAN.upper(),
    "constant case": changed("middle =", "MIDDLE ="),
    "quotes": changed("1.4", '"1.4"').replace("x < middle ? a : b", "'x < middle ? a : b' # c"),
    "long expression": changed("density = 1\n", "density = 1" + " + 0*x" * 200 + "\n"),
    "long comment": "# " + "words " * 500 + "\n" + CLEAN,
    "exponent count": changed("50", "5e1"),
    "python": changed("x < middle", "x**1 < middle and x > -1"),
    "brackets": changed("x < middle ? a : b", "((x < middle) ? (a) : (x < 2 ? b : a))"),
    "later constant": changed("middle = 0.5", "middle = half\nhalf = nx*dx/2"),
    "conserved": changed("velocity_x", "momentum_x"),
    "section twice": CLEAN + "[grid]\nxmin = 0\n",
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_reads_the_same_as_the_clean_file(run, name):
    run(SAME_AS_CLEAN[name]).assert_same_results(run(CLEAN))


# The change, the line that the message names, and what else it says.
REFUSED = [
    ("gamma", "gama", 2, "'gamma'"),
    ("[grid]", "[gird]", 3, "[grid]"),
    ("[time]", "[tmie]\n[time]", 5, "[time]"),
    ("nx = 50", "nx = 50\nNX = 60", 5, "repeated"),
    ("nx = 50", "nx = 50\ncfl = 0.5", 5, "[time]"),
    ("? a : b", "? a : bb", 17, "'b'"),
    ("? a : b", "? a : wall", 17, "unknown state"),
    ("middle ?", "midle ?", 17, "'middle'"),
    ("[time]", "[scheme]\nname = hankock\n[time]", 6, "'hancock'"),
    ("[time]", "[scheme]\nlimiter = minmd\n[time]", 6, "'minmod'"),
    ("1.4", "1,4", 2, "comma"),
    ("1.4", "1.4 5", 2, "cannot read '1.4 5' at column 5"),
    ("1.4", "1.4 + x", 2, "must be a number"),
    ("x < middle", "y < 0.5", 17, "grid.ny"),
    ("x < middle ? a : b", "a + b", 17, "arithmetic"),
    ("x < middle", "a < b", 17, "not a number"),
    ("50", "10.5", 4, "whole number"),
    ("50", "0", 4, "at least 1"),
    ("end = 0.1", "end = 1/(1 - 1)", 6, "infinite"),
    ("end = 0.1", "end = sqrt(-1)", 6, "NaN"),
    ("end = 0.1", "end = -1", 6, "at least 0"),
    ("middle = 0.5", "middle = 2*middle", 8, "itself"),
    ("middle = 0.5", "middle = 0.5\nt = 1", 9, "variable"),
    ("density = 1", "density = -1", 10, "positive"),
    ("density = 1", "density = 0.3 - x", 17, "x = 0.31"),
    ("density = 1", "density = sqrt(0.3 - x)", 17, "density must be"),
    ("pressure = 1", "pressure = x - 0.2", 17, "pressure must be"),
    ("pressure = 1", "pressure = inside_pressure", 17, "boundary"),
    ("pressure = 1", "pressure = 1\nenergy = 2", 12, "together"),
    ("pressure = 1", "velocity_y = 1\npressure = 1", 12, "grid.ny"),
    ("pressure = 1\n", "", 9, "no pressure"),
    ("1.4", "1", 2, "greater than 1"),
    ("nx = 50", "nx = 50\nxmax = 0", 5, "xmin"),
    ("[time]", "[boundary]\nright = periodic\n[time]", 6, "pairs"),
    ("[time]", "[solid]\nwhere = x < 2\n[time]", 6, "every cell is solid"),
    ("end = 0.1", "end = 0.1\ncfl = 1.01", 7, "limit of 1"),
    ("[time]", "[boundary]\nleft = c\n[state.c]\ndensity = x\npressure = 1\n[time]", 6, "ghost"),
    ("50", "4294967297", 4, "limit of 1000000000"),
    ("nx = 50", "nx = 1e9\nny = 1e9", 4, "memory"),
    ("1.4", "(" * 10000 + "1.4" + ")" * 10000, 2, "limit of 4000"),
    ("[time]", "[output]\ninterval = 1e-300\n[time]", 6, "limit of 100000"),
    ("[time]", "[output]\ntimes = 0.01; 0.02\n[time]", 6, "';'"),
]


@pytest.mark.parametrize("old, new, line, cause", REFUSED, ids=[row[1][:30] for row in REFUSED])
def test_is_refused_before_anything_is_written(run, old, new, line, cause):
    output = run(changed(old, new), status=2)
    assert f"case.ini:{line}:" in output.result.stderr and cause in output.result.stderr
    assert output.result.stderr.count("\n") == 1
    assert not output.folder.exists()
    assert command("check", run.folder / "case.ini", status=2).stderr == output.result.stderr


@pytest.mark.parametrize("contents, cause", [
    (b"", "grid.nx is not set"), (b"[grid]\n\0\0\x01binary", "not a text file"),
    (changed("gamma = 1.4", "title = d\x81bit").encode("latin-1"), "UTF-8")])
def test_a_file_that_is_no_input_is_refused(run, contents, cause):
    assert cause in run(contents, status=2).result.stderr


@pytest.mark.parametrize("line, title", [
    ("title = Düse – 5 € “fine”".encode("cp1252"), "Düse – 5 € “fine”"),
    ("title = Düse ".encode() + "# 20 °C".encode("cp1252"), "Düse"),
    ("title\u00a0= “Düse”".encode("cp1252"), "Düse")])
def test_windows_1252_is_read_with_a_warning(run, line, title):
    output = run(b"[problem]\r\n" + line + b"\r\n" + changed("[problem]", "").encode())
    with h5py.File(output.snapshots[0]) as file:
        assert file.attrs["title"] == title
    assert ["case.ini:2:" in text and "Windows-1252" in text
            for text in output.summary["warnings"]] == [True]
    assert not run(output.folder / "input.ini").summary["warnings"]


def test_a_huge_or_endless_file_is_refused(run):
    huge = run.folder / "huge.ini"
    with huge.open("wb") as file:
        file.truncate(100 * 10**6)
    for path in (huge, "/dev/zero"):
        assert "limit of 1 MiB" in run(path, status=2).result.stderr


def test_a_fixed_step_above_the_limit_is_refused(run):
    output = run(CLEAN, "time.dt=0.05", status=2)
    assert "Courant number 2.96" in output.result.stderr and not output.folder.exists()


@pytest.mark.parametrize("override, cause", [
    ("grid.nz=3", "'nx'"), ("nx=3", "section.key=value"), ("grid.nx", "section.key=value"),
    ("grid.nx=", "no value"), ("gird.nx=3", "[grid]")])
def test_a_bad_override_is_refused(run, override, cause):
    message = run(CLEAN, override, status=2).result.stderr
    assert "command line" in message and cause in message


def test_an_override_displaces_its_rival_and_warns_of_an_unused_constant(run):
    output = run(CLEAN + "[output]\ninterval = 0.01\n", "output.times=0.07, 1/30",
                 "state.b.energy=1", "constants.midle=0.2")
    assert len(output.snapshots) == 4 and output.first["pressure"][-1] == pytest.approx(0.4)
    assert "constants.midle" in output.result.stderr


def test_a_solid_edge_off_a_face_runs_and_says_where_it_is(run):
    output = run("forward_step", "grid.nx=30", "grid.ny=10", "solid.where=x > 0.63 && y < 0.2",
                 "solid.walls=steps")
    assert "x = 0.63 is really at x = 0.6" in output.result.stderr
    assert "y =" not in output.result.stderr
    assert "warning" not in run("forward_step", "grid.nx=30", "grid.ny=10").result.stderr


def test_the_resolved_input_repeats_the_run(run):
    first = run("forward_step", "grid.nx=30", "grid.ny=10", "scheme.limiter=vanleer")
    again = run(first.folder / "input.ini")
    again.assert_same_results(first)
    assert again.text("input.ini") == first.text("input.ini")


@pytest.mark.parametrize("title", ['<a href="x">&amp;, 50% \\n; #1 $x$ é 衝撃', '"quoted"', " 'a "])
def test_a_title_stays_text_everywhere(run, title):
    output = run(CLEAN, f"problem.title={title}", "--json")
    assert json.loads(output.result.stdout)["title"] == output.summary["title"] == title
    with h5py.File(output.snapshots[0]) as file:
        assert file.attrs["title"] == title
    assert run(output.folder / "input.ini").summary["title"] == title
    assert output.text("series.xmf") == run(CLEAN).text("series.xmf")


def test_check_needs_no_memory_for_the_grid(run):
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    result = command("check", "forward_step", "grid.nx=6000", "grid.ny=2000", "--json")
    assert 64 < json.loads(result.stdout)["memory_bytes"] / 12e6 < 66
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss <= max(before, 400_000)
