"""Solids from files of points."""

import math
import shutil

import h5py
import pytest
from cases import gas
from harness import Output, command

# Asymmetric, so that a swap, a mirror image or a lost point shows.
KITE = [(0.9, 0.5), (0.5, 0.75), (0.25, 0.625), (0.125, 0.5), (0.375, -0.25)]
BOX = gas(24, 20, 0)


def rows(form="{} {}", points=KITE, end="\n"):
    return "".join(form.format(*point) + end for point in points)


def save(run, contents):
    path = run.folder / "body.dat"
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return f"solid.outline={path}"


def check(run, contents, *settings, status=0):
    return command("check", run.input(BOX), save(run, contents), *settings, status=status)


def bodies_in(resolved):
    line, = (line for line in resolved.splitlines() if line.startswith("points = "))
    return [[tuple(map(float, point.split())) for point in body.split(",")]
            for body in line.removeprefix("points = ").split("|")]


def circle(count, radius=lambda index: 0.3):
    return [(0.5 + radius(i) * math.cos(2 * math.pi * i / count),
             0.5 + radius(i) * math.sin(2 * math.pi * i / count)) for i in range(count)]


# tests/unit/io/test_outline.c has the forms of a file, and its faults.
def test_a_file_is_read_as_a_spreadsheet_saves_it(run):
    result = check(run, rows("{};{}", end="\r\n").replace(".", ",").encode("utf-16"))
    assert bodies_in(result.stdout) == [KITE]
    assert result.stderr == ""


def test_a_bad_file_is_refused_with_its_line_and_cause(run):
    assert "body.dat:2: 'O.5'" in check(run, "0 0\n1 O.5\n0 1\n", status=2).stderr


@pytest.mark.parametrize("settings, cause", [
    (["solid.outline=absent.dat"], "absent.dat: No such file"),
    (["solid.outline=/dev/zero"], "limit of 32 MiB"), (["solid.outline=/"], "directory"),
    (["solid.points=0 0, 1 0, 1"], "point 3"), (["solid.points=0 0, 1 1, 1 0, 0 1"], "crosses"),
    (["solid.points=0 0, 1 0, 0 1", "solid.scale=0"], "solid.scale")])
def test_bad_keys_are_refused(run, settings, cause):
    assert cause in run(BOX, *settings, status=2).result.stderr


def test_an_outline_needs_two_dimensions(run):
    assert "grid.ny" in run("sod", save(run, rows()), status=2).result.stderr


@pytest.mark.parametrize("text, settings, words", [
    ("n/a 0.5\n" + rows(), [], "body.dat:1: this line is taken as a title"),
    (rows(), ["solid.x=5"], "wholly outside the grid"),
    (rows(points=circle(40)[:25]), [], "body.dat:25: the body ends far from its start"),
    (rows(points=circle(40)[:20] + [(-20, 0.5)] + circle(40)[21:]), [], "body.dat:21: this point"),
    (rows(points=circle(8)) + "\n" + rows(points=circle(8, lambda index: 0.1)), [],
     "body.dat:10: the body that starts here lies within another")])
def test_a_doubtful_file_gets_a_warning(run, text, settings, words):
    assert words in check(run, text, *settings).stderr


@pytest.mark.parametrize("condition, keys", [
    ("0", "solid.outline"), ("y < 0.1", "solid.where and command line: solid.outline")])
def test_a_warning_names_the_keys_that_make_the_solid(run, condition, keys):
    output = run(BOX, save(run, "0.2 0.3\n0.8 0.6\n0.8 0.81\n"), f"solid.where={condition}",
                 "solid.walls=steps")
    assert output.summary["warnings"][0].startswith(f"command line: {keys}: these solids are made")


def test_placing_a_condition_gets_a_warning(run):
    output = run(BOX, "solid.where=x < 0.5", "solid.angle=10")
    assert "solid.angle has no effect" in " ".join(output.summary["warnings"])


@pytest.mark.parametrize("walls", ["smooth", "steps"])
@pytest.mark.parametrize("degrees", [0, 25, 90, -200])
def test_a_placed_outline_gives_the_flow_of_its_formula(run, walls, degrees):
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    along, across = (f"(({a})*(x - 0.47) + ({b})*(y - 0.52))/0.11"
                     for a, b in ((cosine, sine), (-sine, cosine)))
    case = [gas(40, 36, 0.05, velocity_x=1), f"solid.walls={walls}"]
    expected = run(*case, f"solid.where=y < 0.1*x || {along} > -1 && {across} > -1 && "
                   f"{along} + 2*{across} < 1")
    output = run(*case, save(run, "-1 -1\n3 -1\n-1 1\n"), "solid.where=y < 0.1*x",
                 "solid.scale=0.11", f"solid.angle={degrees}", "solid.x=0.47", "solid.y=0.52")
    assert (output["solid"] == expected["solid"]).all()
    assert output["pressure"] == pytest.approx(expected["pressure"], rel=1e-8)


def test_a_profile_is_closed_along_the_axis(run):
    case = ["cone", "grid.nx=60", "grid.ny=40", "time.end=0.2"]
    output = run(*case, "solid.where=0", "solid.points=0.25 0, 2.25 0.7, 2.25 0")
    expected = run(*case, "solid.where=y < 0.35*(x - 0.25)")
    assert output["pressure"] == pytest.approx(expected["pressure"], rel=1e-8)
    assert output.wall["y"] == pytest.approx(expected.wall["y"], rel=1e-8)


CONE = "0 0\n0.6 0.1\n0.6 -0.1\n"


@pytest.mark.parametrize("text, settings, is_asymmetric", [
    (CONE, ["solid.angle=-5"], True), (CONE, ["solid.y=0.05"], True), (rows(), [], True),
    ("0 0\n0.6 0.1\n0.6 0\n", ["solid.angle=-8"], True),
    (CONE, [], False), (CONE, ["solid.angle=180", "solid.x=0.8"], False),
    (CONE, ["solid.y=0.001"], False), (CONE, ["solid.y=0.5", "solid.angle=-5"], False),
    (CONE + "\n0.2 0.4\n0.6 0.4\n0.6 0.5\n", [], False),
    (rows(points=circle(41)), ["solid.y=-0.5", "solid.x=0.1"], False),
    ("0 0\n0.6 0.3\n0.6 -0.1\n0 -0.1\n", [], False)])
def test_an_asymmetric_section_about_an_axis_gets_a_warning(run, text, settings, is_asymmetric):
    message = check(run, text, *settings, "problem.geometry=axisymmetric").stderr
    assert "has no mirror image" in message if is_asymmetric else message == ""
    assert check(run, text, *settings).stderr == ""


def test_a_body_within_a_body_is_a_hole(run):
    rings = [rows(points=circle(6, lambda index: radius)) for radius in (0.2, 0.45, 0.1)]
    output = run(gas(100, 100, 0), save(run, "\n".join(rings)))
    area = 1.5 * math.sqrt(3) * (0.45**2 - 0.2**2 + 0.1**2)
    assert output["fluid_fraction"].mean() == pytest.approx(1 - area, abs=1e-4)


def test_a_path_starts_from_the_inputs_folder(run):
    save(run, rows())
    path = run.input(BOX + "[solid]\noutline = body.dat\n")
    for settings in ([], ["solid.outline=./body.dat"]):
        assert bodies_in(command("check", path, *settings, cwd="/").stdout) == [KITE]


@pytest.mark.parametrize("count", [30, 28_000], ids=["small", "beyond the limit of an input"])
def test_a_run_folder_needs_no_other_file(run, count):
    points = circle(count)
    case = [gas(24, 20, 1, velocity_x=1), save(run, rows(points=points)), "solid.angle=3"]
    expected, stopped = run(*case, "time.max_steps=8"), run(*case, "time.max_steps=3")
    (run.folder / "body.dat").unlink()
    with h5py.File(expected.snapshots[-1]) as file:
        assert bodies_in(file.attrs["input"]) == [points]
    run(expected.folder / "input.ini").assert_same_results(expected)
    bare = Output(shutil.copytree(stopped.folder, run.new_folder()))
    (bare.folder / "input.ini").unlink()
    for output in (stopped, bare):
        command("resume", output.folder, "time.max_steps=8")
        output.assert_same_results(expected)


def test_the_limit_on_points_is_stated(run):
    message = check(run, "0 0\n" * 200_001, status=2).stderr
    assert "body.dat:200001:" in message and "limit of 200000" in message
