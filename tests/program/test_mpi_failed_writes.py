"""A failed write ends every rank, with status 1 and one message, and loses nothing."""

import pytest
from cases import grid
from failed_writes import Trials
from test_mpi import mpirun, pytestmark  # noqa: F401

FILES = [("checkpoint.h5", "off"), ("snapshot_0003.h5", "off"), ("snapshot_0003.h5", "on")]


def ended_in_good_order(output):
    """An abort leaves no summary of the failure."""
    return "No space left" in output.text("summary.json")


@pytest.mark.parametrize("name, compress", FILES)
def test_a_full_disk_is_found_before_any_write_fails(run, name, compress):
    trials = Trials(run, f"output.compress={compress}", launcher=mpirun(2))
    failures = trials.fail_each(name, "ROOM", step=30011)
    assert len(failures) >= 4 and all(map(ended_in_good_order, failures))


@pytest.mark.parametrize("compress", ["off", "on"])
def test_the_space_reserved_is_enough_for_noise_in_chunks_that_ranks_share(run, compress):
    noise = "1 + sin(1e7*x*y)/2"
    trials = Trials(run, f"output.compress={compress}", *grid(1000, 200), "time.max_steps=0",
                    "initial.sampling=center", f"state.gas.density={noise}", launcher=mpirun(3))
    room = trials.whole.snapshots[0].stat().st_size - 1
    output = trials.attempt(False, {"FAULTY_FILE": "snapshot_0000.h5", "ROOM": str(room)})
    assert output.result.returncode == 1 and ended_in_good_order(output)


@pytest.mark.parametrize("name, compress, ranks, faults", [
    *((name, compress, 2, {}) for name, compress in FILES),
    ("snapshot_0003.h5", "off", 3, {"FAULTY_RANK": "2"}), ("mesh.h5", "off", 1, {})], ids=str)
def test_each_write_fails_although_its_space_was_reserved(run, name, compress, ranks, faults):
    trials = Trials(run, f"output.compress={compress}", launcher=mpirun(ranks))
    assert len(trials.fail_each(name, "GOOD_WRITES", **faults)) >= 2
