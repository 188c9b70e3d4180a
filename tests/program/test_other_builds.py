"""A build with another compiler or other options gives bitwise identical results."""

import pytest
from cases import OBSTACLES, PERIODIC, STORM, WALLS, grid
from harness import REFERENCE, SCHEMES, simd_levels

pytestmark = pytest.mark.skipif(not REFERENCE, reason="MACHSTEM_REFERENCE names no other build")

CASES = [
    [STORM, *grid(139, 67), OBSTACLES, "time.max_steps=6", *WALLS[:2], *PERIODIC[2:]],
    ["nozzle_laval", "grid.nx=1203", "time.max_steps=20"],
    ["burgers_sine", *grid(37, 21), "state.wave.u=sin(pi*x)*y", "exact.state=wave"],
]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_bitwise_reproducible_across_builds(run, scheme):
    # The widest level differs most, and the others meet the default build's in its own tests.
    level = simd_levels()[0]
    for case in CASES:
        run(*case, "--simd", level, scheme=scheme).assert_same_results(
            run(*case, scheme=scheme, program=REFERENCE))
