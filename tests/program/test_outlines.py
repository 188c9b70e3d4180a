"""Solids from files of points."""

import math
import random
import shutil

import h5py
import numpy as np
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


def edges(body):
    return {frozenset(pair) for pair in zip(body, body[1:] + body[:1])}


def circle(count, radius=lambda index: 0.3):
    return [(0.5 + radius(i) * math.cos(2 * math.pi * i / count),
             0.5 + radius(i) * math.sin(2 * math.pi * i / count)) for i in range(count)]


UPPER, LOWER = KITE[3::-1], KITE[3:] + KITE[:1]
FORMS = {
    "plain": rows(), "closed": rows(points=KITE + KITE[:1]), "backwards": rows(points=KITE[::-1]),
    "closed but for rounding": rows(points=KITE + [(0.9, 0.5 + 1e-16)]),
    "repeated points": rows(points=[point for point in KITE for _ in range(2)]),
    "a tail of no thickness": rows(points=[(0.901, 0.5), *KITE, KITE[0], (0.901, 0.5)]),
    "tabs": rows("\t{}\t\t{}\t"), "commas": rows("{},{}"), "commas and blanks": rows(" {} , {}"),
    "semicolons": rows("{};{};"), "quoted": '"x","y"\n' + rows('"{}","{}"'),
    "brackets": rows("({}, {}),"), "no last newline": rows().strip(),
    "decimal commas": rows("{};{}").replace(".", ","),
    "decimal commas and tabs": rows("{}\t{}").replace(".", ","),
    "quoted decimal commas": rows('"{}","{}"').replace(".", ","),
    "no leading zeros": rows().replace("0.", "."), "a true minus": rows().replace("-", "−"),
    "Fortran": rows("{:+.6E} {:+.6E}").replace("E", "D"),
    "a third column": "x y z\n" + rows("{},{},0"), "y first": "Y (m),X (m)\n" + rows("{1},{0}"),
    "empty rows and columns": "Kite,,,\n,,,\n" + rows(",{},{},") + ",,,\n",
    "comments": "# a\n% b\n! c\n// d\n; e\n" + rows("{} {}  # f\n# g"),
    "double spaced": rows(end="\r\r\n"), "a count": "5\n" + rows(),
    **{f"the title {title}": f"{title}\n{rows()}" for title in (
        "NACA 0012", "4412", "2412 airfoil", "E 387", "12% Joukowski", "20-32C AIRFOIL")},
    "Latin-1": ("Flügel\n" + rows()).encode("latin-1"), "old Mac": rows(end="\r"),
    **{name: rows(end="\r\n").encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")},
    "Lednicer": f"KITE\n  4.  3.\n\n{rows(points=UPPER)}\n{rows(points=LOWER)}",
    "Lednicer without blank lines": f"KITE\n4 3\n{rows(points=UPPER + LOWER)}",
    "two surfaces from the nose": f"{rows(points=UPPER)}\n{rows(points=LOWER)}",
    "two surfaces in turn": f"{rows(points=UPPER[::-1])}\n{rows(points=LOWER)}"}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_is_read_as_people_save_it(run, form):
    result = check(run, FORMS[form])
    assert list(map(edges, bodies_in(result.stdout))) == [edges(KITE)]
    assert result.stderr == ""


@pytest.mark.parametrize("text, expected", [
    ("2,2\n0,3\n-1,1\n0,-1\n2,0\n", [[(2, 2), (0, 3), (-1, 1), (0, -1), (2, 0)]]),
    ("0 0\n1,5 0\n1 1\n", [[(0, 0), (1.5, 0), (1, 1)]]),
    ("Wing\n0 0\n1 0\n0 1\n\n\nFlap\n2 0\n3 0\n2 1\n",
     [[(0, 0), (1, 0), (0, 1)], [(2, 0), (3, 0), (2, 1)]])])
def test_whole_numbers_are_points_and_a_blank_line_parts_bodies(run, text, expected):
    assert bodies_in(check(run, text, "grid.xmax=9").stdout) == expected


@pytest.mark.parametrize("text, line, cause", [
    ("", 1, "no points"), ("Only a title\n", 1, "no points"), ("a\n0 0\n1 1\n", 2, "three"),
    ("0 0\n1 1\n2 2\n", 1, "no area"), ("0 0\n1 0\n0 1\n\n5 5\n", 5, "three"),
    ("0 0\n1 1\n1 0\n0 1\n", 3, "line 3 to 4 meets the one from line 1 to 2"),
    ("0 0\n1 1\n2 2\n2 0\n1 1\n0 2\n", None, "crosses"),
    ("0 0\n2 0\n0 2\n\n1 0.5\n3 0.5\n3 3\n", None, "crosses"),
    ("0 0\n1 0\n0 1\n0 0\n2 3\n3 3\n3 4\n2 3\n", None, "blank line between"),
    ("0 0\n2 0\n1 0\n1 1\n", None, "touches"),
    ("0 0\n1 O.5\n0 1\n", 2, "'O.5'"), ("1.0 O.5\n0 0\n1 0\n0 1\n", 1, "'O.5'"),
    ("l.0 0.5\n0 0\n1 0\n0 1\n", 1, "'l.0'"), ("0 0\n1 0\noops\n0 1\n", 3, "'oops'"),
    ("nan nan\n0 0\n1 0\n0 1\n", 1, "finite"), ("0 0\n1 1e999\n0 1\n", 2, "finite"),
    ("0 0\n1 1e200\n0 1\n", 2, "limit"), ("0 0\n0x1 0\n0 1\n", 2, "'0x1'"),
    ("0 0\n1\n0 1\n", 2, "found 1"), ("1\n0 0\n1 0\n0 1\n", 1, "count"),
    ("0,0,0\n1,,0\n0,1,0\n", 2, "missing"), ("0 0\n1 0 0\n0 1\n", 2, "3 numbers"),
    ("1 0 0\n2 1 0\n3 0 1\n", 3, "third column"), ("0,5,0,25\n", 1, "decimal commas"),
    ("0,5 0\n1.5 0\n1 1\n", 2, "decimal points"), ("0,5;0\n1,5\n1;1\n", 2, "commas between"),
    ("0 0\n1 (0.5)\n0 1\n", 2, "'(0.5)'"), ("x,y\nn/a,2\n0,0\n1,0\n0,1\n", 2, "'n/a'"),
    ("0,0\n1,0\n#DIV/0!,1\n0,1\n", 3, "'#DIV/0!'"),
    ("0 0\n1,000 0\n0 2,500\n", 2, "thousands"),
    (f"KITE\n4. 4.\n\n{rows(points=UPPER)}\n{rows(points=LOWER)}", 2, "but 7 follow")])
def test_a_bad_file_is_refused_with_its_line_and_cause(run, text, line, cause):
    message = check(run, text, status=2).stderr
    assert f"body.dat:{f'{line}:' if line else ''}" in message and cause in message


@pytest.mark.parametrize("settings, cause", [
    (["solid.outline=absent.dat"], "absent.dat: No such file"),
    (["solid.outline=/dev/zero"], "limit of 32 MiB"), (["solid.outline=/"], "directory"),
    (["solid.points=0 0, 1 0, 1"], "point 3"), (["solid.points=0 0, 1 1, 1 0, 0 1"], "crosses"),
    (["solid.points=0 0, 1 0, 0 1", "solid.scale=0"], "solid.scale")])
def test_bad_keys_are_refused(run, settings, cause):
    assert cause in run(BOX, *settings, status=2).result.stderr


def test_an_outline_needs_two_dimensions(run):
    assert "grid.ny" in run("sod", save(run, rows()), status=2).result.stderr


def test_only_outlines_that_cross_are_refused(run):
    def side(a, b, c):
        return np.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))

    draw, verdicts = random.Random(7), []
    for _ in range(20):
        points = [(x + draw.gauss(0, 0.016), y + draw.gauss(0, 0.016)) for x, y in circle(60)]
        lines = list(zip(points, points[1:] + points[:1]))
        verdicts.append(any(side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
                            for i, (a, b) in enumerate(lines) for c, d in lines[:i]))
        check(run, rows(points=points), status=2 * verdicts[-1])
    assert 3 < sum(verdicts) < 17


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
    output = run(BOX, save(run, "0.2 0.3\n0.8 0.6\n0.8 0.61\n"), f"solid.where={condition}")
    assert output.summary["warnings"][0].startswith(f"command line: {keys}: a feature is thinner")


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
