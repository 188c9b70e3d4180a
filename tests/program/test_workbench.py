"""The commands for kernels: verify and bench. No test here depends on how fast anything is."""

import json

import pytest
from harness import SCHEMES, command, simd_levels

QUICK = ["--parts", "kernels", "--simd", "baseline", "--repeats", 1]


def results_of(*arguments, status=0):
    return json.loads(command(*arguments, "--json", status=status).stdout)["results"]


def test_every_built_in_scheme_is_verified():
    results = results_of("verify")
    assert [row["scheme"] for row in results][:len(SCHEMES)] == SCHEMES
    assert all(row["faults"] == {} for row in results)
    assert {row["scheme"]: row["stated_order"] for row in results if row["stated_order"] != 2} == {
        "roe": 1, "lxf": 1, "weno5": 3, "tven2": 3, "tven4": 3, "tventoro": 3}


@pytest.mark.parametrize("option, schemes", [
    *((f"flux={flux}", "hancock weno5 ppm") for flux in ("hll", "rusanov", "roe")),
    ("limiter=vanleer", "hancock ult1"), ("uno=on", "ord"), ("staggered=on", "lxf"),
    ("entropy_limiter=on", "stg stg2 stgu")])
def test_an_option_selects_the_schemes_that_have_it(option, schemes):
    assert [row["scheme"] for row in results_of("verify", f"scheme.{option}")] == schemes.split()


def test_exact_advection_passes_the_order_check():
    assert command("verify", "--schemes", "lw,hancock", "time.cfl=1").stdout.count(" ok") == 12


# Forward Euler steps with ENO are unstable at any Courant number.
def test_a_failed_check_is_named():
    result = command("verify", "--schemes", "tven2", "scheme.integrator=euler", "time.cfl=0.9",
                     status=1)
    assert "tven2 fails the order check" in result.stderr and result.stdout.count("FAILED") == 1


@pytest.mark.parametrize("arguments, message", [
    ("verify hancock", "--schemes hancock"),
    ("verify --schemes ult1 scheme.flux=hll", "no option"),
    ("verify scheme.flx=hll", "the nearest is 'flux'"),
    ("bench scheme.precision=half", "double"),
    ("bench --schemes ult1 scheme.flux=hll", "no option"),
    ("bench no_such_problem", "no file or built-in problem"),
    ("bench scheme.precision=single --simd scalar", "double precision only"),
    ("bench --fail-below 0.9", "needs --baseline"),
    ("bench --fail-below fast", "not a positive ratio")])
def test_bad_arguments_are_refused(arguments, message):
    assert message in command(*arguments.split(), status=2).stderr


def test_bench_takes_options_and_the_users_problem():
    rows = results_of("bench", "scheme.precision=single", "scheme.staggered=on", *QUICK)
    assert {(row["scheme"], row["precision"]) for row in rows} == {("lxf", "single")}
    rows = results_of("bench", "cylinder", "grid.nx=90", "grid.ny=60", "scheme.name=lxf", *QUICK)
    assert [(row["measure"], row["scheme"], row["nx"], row["ny"]) for row in rows] == [
        (measure, "lxf", 90, 60) for measure in ("kernel", "x_sweep", "y_sweep", "step")]
    rows = results_of("bench", "sod", "--schemes", "lxf", *QUICK)
    assert [row["measure"] for row in rows] == ["kernel", "x_sweep", "step"]


# A sweep of Lax and Friedrichs' scheme divides once in each cell, and in four more beyond its 128.
def test_bench_takes_short_steps_on_a_long_line():
    rows = results_of("bench", "--schemes", "lxf", "time.cfl=0.05", "--parts", "sizes", "--cells",
                      32, "--repeats", 1)
    assert max(row["nx"] for row in rows) == 100000


def test_bench_counts_operations_and_has_a_scalar_reference():
    rows = results_of("bench", "--schemes", "lxf", "--parts", "kernels", "--repeats", 1)
    assert "scalar" in {row["simd"] for row in rows}
    counts = rows[0]["per_update"]
    if "avx2" in simd_levels():
        assert (counts["divisions"], counts["roots"]) == (2 * 132 / 128, 0)
    assert {"cycles", "instructions", "cache_misses"} < set(counts)


@pytest.fixture(scope="module")
def baseline():
    return json.loads(command("bench", "--schemes", "lxf", *QUICK, "--json").stdout)


def compare(run, baseline, factor, *more, status=0):
    """With a baseline that was `factor` times as fast."""
    rows = [{**row, "median": factor * row["median"], "best": factor * row["best"]}
            for row in baseline["results"]]
    path = run.folder / "before.json"
    path.write_text(json.dumps({**baseline, "results": rows}))
    return command("bench", "--schemes", "lxf", *QUICK, "--baseline", path, *more, status=status)


def test_bench_compares_with_a_baseline(run, baseline):
    assert baseline["machine"]["cpu"] and "-ffp-contract=off" in baseline["machine"]["flags"]
    again = json.loads(compare(run, baseline, 1, "--json").stdout)["results"]
    assert [row["baseline_ratio"] for row in again] == pytest.approx(
        [new["median"] / old["median"] for new, old in zip(again, baseline["results"])])
    assert compare(run, baseline, 1e6).stdout.splitlines()[-1].count("×") == 4
    (run.folder / "other.json").write_text('{"kind": "convergence"}')
    assert "bench --json" in command("bench", "--baseline", run.folder / "other.json",
                                     status=2).stderr


def test_bench_fails_below_a_ratio_of_the_baseline(run, baseline):
    compare(run, baseline, 1e-6, "--fail-below=0.9")
    result = compare(run, baseline, 1e6, "--fail-below=0.9", "--json", status=1)
    assert "the kernel of lxf runs at" in result.stderr and "4 of 4" in result.stderr
    assert len(json.loads(result.stdout)["results"]) == 4
    assert "nothing to compare" in compare(run, baseline, 1, "--fail-below=0.9", "grid.nx=200",
                                           status=2).stderr
