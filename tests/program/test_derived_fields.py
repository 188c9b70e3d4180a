"""The fields of output.fields."""

import numpy as np
import pytest
from cases import CENTRES, PERIODIC, STORM, gas, grid
from harness import program_of

EVERY_FIELD = "output.fields=mach, temperature, vorticity, schlieren"


def test_each_field_has_its_definition(run):
    """The grid is large enough for several blocks, and for their parallel loops."""
    output = run(STORM, *grid(300, 250), *PERIODIC, "problem.gas_constant=3", "problem.gamma=1.3",
                 "time.max_steps=3", EVERY_FIELD, CENTRES, "--threads", 2)
    density, pressure, velocity = output["density"], output["pressure"], output["velocity"]

    def slope(values, axis):
        return (np.roll(values, -1, axis) - np.roll(values, 1, axis)) * values.shape[axis] / 2

    steepness = np.hypot(slope(density, 0), slope(density, 1))
    expected = {"mach": np.linalg.norm(velocity, axis=2) / np.sqrt(1.3 * pressure / density),
                "temperature": pressure / (3 * density),
                "vorticity": slope(velocity[..., 1], 1) - slope(velocity[..., 0], 0),
                "schlieren": np.exp(-25 * steepness / steepness.max())}
    for name, values in expected.items():
        assert np.allclose(output[name], values, rtol=1e-10, atol=1e-10), name


def test_solids_hold_values_that_stay_out_of_the_way(run):
    output = run("cylinder", *grid(40, 32), "time.max_steps=20", EVERY_FIELD,
                 "output.precision=single", "output.compress=on")
    solid = output["solid"] == 1
    for name, value in (("mach", 0), ("vorticity", 0), ("schlieren", 1)):
        assert output[name].dtype == np.float32 and (output[name][solid] == value).all()
    assert output["temperature"] == pytest.approx(output["pressure"] / output["density"], rel=1e-6)


def test_a_uniform_flow_has_a_white_schlieren(run):
    assert (run(gas(9, None, 0.1), "output.fields=SCHLIEREN")["schlieren"] == 1).all()


def test_a_temperature_that_no_float_holds_fails_the_run(run):
    output = run("sod", "problem.gas_constant=1e-40", "output.fields=temperature",
                 "output.precision=single", status=1)
    assert "too large for output.precision = single" in output.result.stderr


@pytest.mark.parametrize("problem, fields, words", [
    ("sod", "mach, vorticity", "1D flow has no vorticity"), ("sod", ",", "expected names"),
    ("sod", "temprature", "the nearest is 'temperature'"), ("advection", "mach", "scalar law")])
def test_a_field_that_cannot_be_had_is_refused(run, problem, fields, words):
    stderr = run(problem, f"output.fields={fields}", status=2).result.stderr
    assert "output.fields" in stderr and words in stderr


@pytest.mark.parametrize("problem", ["sod", "double_mach", "forward_step", "wedge", "sphere"])
def test_a_snapshot_without_them_is_no_larger_than_in_release_1_1(run, problem):
    old, new = (run(problem, "time.max_steps=0", **options)
                for options in ({"program": program_of("1.1")}, {}))
    assert new.snapshots[0].stat().st_size <= old.snapshots[0].stat().st_size
