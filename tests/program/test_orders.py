"""Each scheme's order of accuracy on smooth flow."""

import pytest
from harness import SCHEMES, command

# Limiters clip extrema, which costs MUSCL and PPM their third order, and a little of
# everyone's second.
ORDERS = {"roe": 1, "lxf": 1, "weno5": 5, "tven2": 4, "tven4": 4, "tventoro": 4}
SHORTFALL = 0.3


def settings(scheme):
    order = ORDERS.get(scheme, 2)
    if order > 3:  # RK3's error must shrink as fast as the one in space
        return [f"time.dt=0.2*dx*(40*dx)^({order}/3 - 1)"]
    return ["scheme.start=1"] if scheme == "stgc" else []  # its compression is for jumps


linear_waves = pytest.mark.parametrize("problem, field",
                                       [("density_wave", "density"), ("advection", "u")])


@pytest.mark.study
@pytest.mark.parametrize("scheme", [scheme for scheme in SCHEMES if scheme != "osmp7"])
@linear_waves
def test_design_order(run, scheme, problem, field):
    cells = [80, 160] if ORDERS.get(scheme, 2) > 3 else [320, 640]
    order = run.converge(problem, cells, scheme, *settings(scheme))[-1]["errors"][field]["order"]
    assert order == pytest.approx(ORDERS.get(scheme, 2), abs=SHORTFALL) or (
        scheme in ("muscl", "osher_chakravarthy", "ppm") and 2 < order < 3)


# In time too, so the step need not shrink. On finer grids only rounding is left.
@pytest.mark.study
@linear_waves
def test_osmp7_is_seventh_order_on_a_linear_wave(run, problem, field):
    order = run.converge(problem, [40, 80], "osmp7")[-1]["errors"][field]["order"]
    assert order == pytest.approx(7, abs=SHORTFALL)


@pytest.mark.study
@pytest.mark.parametrize("scheme", SCHEMES)
def test_order_on_burgers_equation(run, scheme):
    results = run.converge("burgers_sine", [160, 320], scheme, "initial.sampling=average",
                           "state.wave.u=2 + sin(pi*x)", "time.end=0.1",
                           *[setting.replace("40*dx", "20*dx") for setting in settings(scheme)])
    assert results[-1]["errors"]["u"]["order"] > ORDERS.get(scheme, 2) - 0.5


@pytest.mark.few_schemes
@pytest.mark.study
@pytest.mark.parametrize("scheme", SCHEMES)
# The error depends on the Courant number. A run of a few steps needs a fixed one, or its two
# shortened last steps decide the order. The other run is a whole period.
@pytest.mark.parametrize("span", [["time.end=0.1", "time.dt=0.4*dx"], ["time.end=2"]],
                         ids=["short", "period"])
def test_order_of_advection_in_2d(run, scheme, span):
    results = run.converge(
        "advection", [64, 128], scheme, "grid.ny=100", "problem.speed_y=-0.5", *span,
        "state.wave.u=sin(2*pi*(x + y))", "boundary.bottom=periodic", "boundary.top=periodic",
        # osmp7's error is below that of the cell averages.
        *{"stgc": ["scheme.start=1"], "osmp7": ["initial.sampling=center"]}.get(scheme, []))
    expected = 7 if scheme == "osmp7" else min(ORDERS.get(scheme, 2), 3)
    assert results[-1]["errors"]["u"]["order"] > expected - SHORTFALL


@pytest.mark.parametrize("kappa, order", [("1/3", 3), ("1/2", 2), ("-1", 2)])
def test_unlimited_muscl_is_third_order_at_one_third(run, kappa, order):
    results = run.converge("advection", [320, 640], "muscl", "scheme.limiter=none",
                           f"scheme.kappa={kappa}")
    assert results[-1]["errors"]["u"]["order"] == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("scheme", ["osher_chakravarthy", "ppm"])
def test_third_order_away_from_extrema(run, scheme):
    results = run.converge("advection", [200, 400], scheme, "time.end=0.1",
                           "state.wave.u=tanh(40*(x - 0.4))", "boundary.left=outflow",
                           "boundary.right=outflow")
    order = results[-1]["errors"]["u"]["order"]
    # PPM's edge values are of fourth order, which still shows on these grids.
    assert order == pytest.approx(3, abs=0.15) or scheme == "ppm" and 3 < order < 4


def test_converge_warns_of_runs_that_end_at_different_times():
    assert "max_steps" in command("converge", "sod", "--cells", "50,100", "time.max_steps=9").stderr


def test_converge_without_an_exact_solution_uses_a_finer_run(run):
    wave = ("[grid]\nnx = 10\n[time]\nend = 0.1\n[state.gas]\ndensity = 1\n"
            "pressure = 1 + 0.1*sin(2*pi*x)\n[initial]\nstate = gas\n"
            "[boundary]\nleft = periodic\nright = periodic\n")
    results = run.converge(wave, [50, 75, 150], "lw", "time.dt=0.4*dx")
    assert [result["nx"] for result in results] == [50, 75, 150]
    assert results[0]["errors"]["pressure"]["order"] is None
    for result in results[1:]:
        assert result["errors"]["pressure"]["order"] == pytest.approx(2, abs=0.15)
