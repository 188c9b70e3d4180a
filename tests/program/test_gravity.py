"""Gravity: atmospheres, energy, free fall and the Rayleigh-Taylor instability."""

import math

import numpy as np
import pytest
from cases import OBSTACLES, PERIODIC, STORM, WALLS, gas, grid
from harness import SCHEMES, command, datasets, simd_levels

# Three scale heights, for twenty crossings of sound.
ATMOSPHERE = (gas(100, None, "20*3/sqrt(gamma)", density="exp(-x)", pressure="exp(-x)")
              + "[output]\ninterval = 2.3\n")
COLUMN = ["grid.xmax=3", "problem.gravity_x=-1", *WALLS[:2]]
HILLS = "solid.where=(x - 0.5)^2 + (y - 0.5)^2 < 0.04 || y < 0.4*x - 0.1"


def largest_mach(output):
    def mach(fields):
        speed = np.linalg.norm(fields["velocity"].reshape(*fields["density"].shape, -1), axis=-1)
        return (speed / np.sqrt(1.4 * fields["pressure"] / fields["density"])).max()
    return max(mach(datasets(path)) for path in output.snapshots)


# Lax-Friedrichs viscosity moves mass as a flow of Mach Δx/(2νH) would, at a Courant number ν and a
# scale height H, and the sound from a sudden start can double that. The others have less viscosity.
# There is no such estimate for the compression of stgc, whose limit is that of docs/gravity.md.
NOT_HYDROSTATIC = {**dict.fromkeys(["roe", "lxf", "hybrid", "ord", "mnt"], 0.03 / 0.9),
                   "stgc": 0.15}


@pytest.mark.parametrize("scheme", [scheme for scheme in SCHEMES if scheme not in NOT_HYDROSTATIC])
def test_a_scheme_holds_an_atmosphere_without_a_warning(run, scheme):
    output = run(ATMOSPHERE, *COLUMN, scheme=scheme)
    assert largest_mach(output) < 3e-4 and output.summary["warnings"] == []


@pytest.mark.parametrize("scheme", NOT_HYDROSTATIC)
def test_a_scheme_with_spurious_currents_warns_and_converges(run, scheme):
    coarse, fine = (run(ATMOSPHERE, *COLUMN, f"grid.nx={cells}", scheme=scheme)
                    for cells in (100, 200))
    assert coarse.has_warning("not_hydrostatic")
    assert largest_mach(coarse) < NOT_HYDROSTATIC[scheme]
    assert math.log2(largest_mach(coarse) / largest_mach(fine)) > 0.8


@pytest.mark.parametrize("walls, order", [("steps", 1.6), ("smooth", 0.8)])
@pytest.mark.parametrize("geometry", ["planar", "axisymmetric"])
def test_an_atmosphere_rests_among_solids(run, geometry, walls, order):
    case = [gas(20, 20, 3, density="exp(-x)", pressure="exp(-x)"), *WALLS, "problem.gravity_x=-1",
            f"problem.geometry={geometry}", HILLS, f"solid.walls={walls}", "output.interval=0.2"]
    coarse, fine = (largest_mach(run(*case, *grid(cells, cells))) for cells in (30, 60))
    assert fine < 1e-3 and math.log2(coarse / fine) > order


def energy_with_potential(output, fields, row):
    """Gravity is (-2, -3). The history has the gas's own energy, and the snapshot its masses."""
    x, y = np.meshgrid(fields["x"], fields.get("y", 0))
    mass = fields["density"] * fields.get("fluid_fraction", fields.get("solid", 0) == 0)
    mass = mass * (y if "axisymmetric" in output.text("input.ini") else 1)
    potential = ((2 * x + 3 * y) * mass).sum() / mass.sum()
    return output.history["energy"][row] + potential * output.history["mass"][row]


@pytest.mark.parametrize("scheme, change", [
    *((scheme, [HILLS]) for scheme in SCHEMES),
    *((scheme, change) for scheme in ("hancock", "ult1") for change in (
        [], [HILLS, "solid.walls=steps"],
        [HILLS, "solid.walls=steps", "problem.geometry=axisymmetric"]))], ids=str)
def test_energy_with_the_potential_is_conserved(run, scheme, change):
    output = run(gas(26, 22, 0.4, density="1 + x", pressure="x + y < 0.4 ? 10 : 1"), *WALLS,
                 "problem.gravity_x=-2", "problem.gravity_y=-3", *change, scheme=scheme)
    history = output.history
    assert abs(history["energy"][-1] / history["energy"][0] - 1) > 1e-3
    assert history["mass"][-1] == pytest.approx(history["mass"][0], rel=1e-13)
    assert energy_with_potential(output, output.last, -1) == pytest.approx(
        energy_with_potential(output, output.first, 0), rel=1e-12)


@pytest.mark.parametrize("scheme", ["hancock", "ult1", "stg2", "weno5"])
def test_a_falling_wave_is_second_order(run, scheme):
    wave = gas(40, 40, 0.5, density="1 + 0.2*sin(2*pi*(x + t^2/2 + y - t^2))", velocity_x="-t",
               velocity_y="2*t")
    coarse, fine = (run(wave, *grid(cells, cells), *PERIODIC, "problem.gravity_x=-1",
                        "problem.gravity_y=2", "exact.state=gas", scheme=scheme).error()
                    for cells in (40, 80))
    assert math.log2(coarse / fine) > 1.7


@pytest.mark.parametrize("scheme", ["hancock", "ult1"])
def test_a_rayleigh_taylor_mode_grows_as_linear_theory_has_it(run, scheme):
    """Rayleigh's rate is √(Agk), here with A = 1/3 and walls that are a wavelength away."""
    mode = "1e-4*exp(-2*pi*abs(y))"
    layers = gas(24, 96, 4, density="y > 0 ? 2 : 1", pressure="5 - 0.1*y*(y > 0 ? 2 : 1)",
                 velocity_x=f"{mode}*sin(2*pi*x)*sign(y)", velocity_y=f"{mode}*cos(2*pi*x)")
    output = run(layers, *WALLS, "grid.xmax=0.5", "grid.ymin=-1", "problem.gravity_y=-0.1",
                 "time.end=6", "output.times=4", scheme=scheme)

    def amplitude(fields):
        return (fields["velocity"][..., 1] * np.cos(2 * np.pi * fields["x"])).sum()
    rate = math.sqrt(0.1 * 2 * math.pi / 3)
    ratio = amplitude(output.last) / amplitude(datasets(output.snapshots[1]))
    # The mode starts flat, so its speed goes as cosh(rate·t).
    measured = rate + math.log(ratio * math.cosh(4 * rate) / math.cosh(6 * rate)) / 2
    assert measured == pytest.approx(rate, rel=0.1)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("case", [
    [*grid(139, 67), OBSTACLES, *WALLS[:2], *PERIODIC[2:], "problem.gravity_y=-9*sin(2*pi*y) + x"],
    [*grid(67, 139), OBSTACLES, "problem.geometry=axisymmetric", "problem.gravity_y=-3",
     "scheme.name=weno5"]], ids=["planar", "axisymmetric"])
def test_results_are_bitwise_reproducible(run, case, precision):
    case = [STORM, *case, "problem.gravity_x=5*x - y", f"scheme.precision={precision}"]
    whole = run(*case, "time.max_steps=9")
    for threads, level in enumerate(simd_levels(), 2):
        run(*case, "time.max_steps=9", "--simd", level, "--threads", threads,
            "--no-skip").assert_same_results(whole)
    resumed = run(*case, "time.max_steps=4")
    command("resume", resumed.folder, "time.max_steps=9")
    resumed.assert_same_results(whole)


def test_units_do_not_matter(run):
    """Powers of two change no digit."""
    def case(length, speed):
        return run(gas(20, 24, f"0.3*{length}/{speed}", pressure=f"(1 + x/{length})*{speed}^2"),
                   *WALLS, f"grid.xmax={length}", f"grid.ymax={length}", "scheme.precision=single",
                   f"problem.gravity_x={speed}^2/{length}", "initial.sampling=center",
                   f"problem.gravity_y=-y*{speed}^2/{length}^2")
    assert (case(1, 1)["density"] == case(2**30, 2**17)["density"]).all()


@pytest.mark.parametrize("action", ["run", "check"])
def test_gravity_must_be_finite_outside_solids(run, action):
    case = [run.input(gas(5, 5, 0.1)), "problem.gravity_x=0.01/(x - 0.5)",
            *(["-o", run.new_folder()] if action == "run" else [])]
    assert "gravity_x: it is inf in cell (2, " in command(action, *case, status=2).stderr
    command(action, *case, "solid.where=abs(x - 0.5) < 0.1")


@pytest.mark.parametrize("problem", ["sod", "nozzle_laval"])
def test_an_exact_solution_without_gravity_says_so(run, problem):
    output = run(problem, "problem.gravity_x=-0.1", "time.max_steps=2")
    assert output.has_warning("exact_without_gravity")


def tall_atmosphere(heights, cells, crossings=6):
    end = crossings * heights / math.sqrt(1.4)
    return [gas(cells, None, end, density="exp(-x)", pressure="exp(-x)"), *COLUMN,
            f"grid.xmax={heights}", f"output.interval={end / 13.3}"]


@pytest.mark.parametrize("scheme, heights, cells, is_too_tall", [
    ("hancock", 14, 200, True), ("hancock", 7, 200, False), ("ult1", 10, 100, True),
    ("weno5", 14, 200, False), ("weno5", 20, 100, True), ("weno5", 8, 20, True),
    ("stg2", 10, 200, False)])
def test_a_tall_atmosphere_rests_or_says_so(run, scheme, heights, cells, is_too_tall):
    output = run(*tall_atmosphere(heights, cells), scheme=scheme)
    assert output.has_warning("spurious_currents") == (largest_mach(output) > 0.01) == is_too_tall
    # The estimate in docs/gravity.md needs four cells a scale height. With fewer, the spurious
    # currents must still be subsonic.
    factor, order = {"weno5": (0.0014, 3), "stg2": (0.04, 3)}.get(scheme, (0.045, 2))
    estimate = factor * (heights / cells)**order * math.exp(heights / 2)
    assert largest_mach(output) < (estimate if cells >= 4 * heights else 1)


def test_sound_needs_time_to_climb_a_tall_atmosphere(run):
    output = run(*tall_atmosphere(14, 200, crossings=0.2))
    assert largest_mach(output) < 0.01 and not output.summary["warnings"]
    command("resume", output.folder, "time.end=12")
    assert "use weno5, a finer grid" in output.warning("spurious_currents")


def test_a_tall_atmosphere_is_seen_along_y_but_a_blast_is_none(run):
    case = [gas(3, 140, 12, density="exp(-y)", pressure="exp(-y)"), *WALLS, "grid.ymax=14",
            "problem.gravity_y=-1"]
    assert run(*case).has_warning("spurious_currents")
    blast = run(*case, "grid.ymax=2", "state.gas.pressure=y < 0.1 ? 1e6 : exp(-y)", "time.end=0.01")
    assert not blast.summary["warnings"]


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize("solid", ["> 0.07", "< 0.93"])
@pytest.mark.parametrize("sign", [-1, 1])
def test_a_whole_cell_between_a_boundary_and_a_cut_cell_does_not_leak(run, axis, solid, sign):
    output = run(gas(20, 20, 2), *WALLS, f"problem.gravity_{axis}={sign}",
                 f"solid.where={axis} {solid}")
    assert output.history["mass"] == pytest.approx(0.07, rel=1e-8)
    assert output.history["mass"] == pytest.approx(output.history["mass"][0], rel=1e-13)
