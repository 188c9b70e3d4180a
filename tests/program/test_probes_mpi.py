"""Probes over MPI, against the default build."""

import os

import test_mpi
from cases import OBSTACLES, PERIODIC, STORM, grid
from harness import REFERENCE
from interruptions import limit_file_size, resume
from test_mpi import messages, mpirun
from test_probes import GAUGED, probes

pytestmark = test_mpi.pytestmark


def test_the_same_bytes_on_any_number_of_ranks(run):
    """Rows 30 and 20 or 40 are borders with two and three ranks."""
    case = [STORM, *grid(67, 60), OBSTACLES, *PERIODIC, "time.max_steps=20", "problem.tracers=dye",
            "state.gas.tracer_dye=x*y",
            *probes((0.3, 0.5), (0.1, 1 / 3), (0, 0), ("40*dx", 2 / 3), (0.9, 1), (0.7, 0.123))]
    expected = run(*case, program=REFERENCE).text("probes.csv")
    output = run(*case, "time.max_steps=7", launcher=mpirun(2))
    resume(output, "time.max_steps=20", launcher=mpirun(3))
    assert output.text("probes.csv") == expected
    os.remove(output.folder / "probes.csv")
    warning = messages(resume(output, launcher=mpirun(2)).result)[-1]
    assert "from step 0 to 19" in warning
    refused = run(*case, *probes((0.25, 0.7)), status=2, launcher=mpirun(3))
    assert len(messages(refused.result)) == 1 and not refused.folder.exists()


def test_a_failed_write_ends_all_ranks_with_one_message(run):
    case = [*GAUGED, *probes(*[(0.01 * index + 0.001, 0.511) for index in range(200)])]
    # Room for MPI's own shared memory.
    output = run(*case, status=1, launcher=mpirun(2), preexec_fn=limit_file_size(8 * 2**20))
    message, = messages(output.result)
    assert "probes.csv" in message and output.text("probes.csv").endswith("\n")
