"""Wherever a write fails, the run ends with status 1 and one message, and loses nothing."""

import itertools

import pytest
from cases import thorough
from failed_writes import Trials
from interruptions import limit_file_size

COMPRESSION = ["output.compress=off", "output.compress=on"]


@pytest.mark.parametrize("name, setting", [
    ("checkpoint.h5", COMPRESSION[0]), ("mesh.h5", COMPRESSION[0]),
    ("snapshot_0001.h5", COMPRESSION[0]), thorough("snapshot_0001.h5", COMPRESSION[1]),
    ("snapshot_0003.h5", COMPRESSION[1]), thorough("snapshot_0003.h5", COMPRESSION[0])])
def test_each_write_of_a_file_fails_in_turn(run, name, setting):
    assert len(Trials(run, setting).fail_each(name, "GOOD_WRITES")) >= 2


def files_that_meet_a_size_limit(trials, resumes, step):
    names = set()
    for size in itertools.count(0, step):
        output = trials.attempt(resumes, preexec_fn=limit_file_size(size))
        if output.result.returncode == 0:
            output.assert_same_results(trials.whole)
            return names
        names.add(trials.assert_clean_failure(output, resumes, "File too large"))


@pytest.mark.parametrize("resumes, setting, names", [
    thorough(False, COMPRESSION[0], {"checkpoint.h5"}),
    thorough(True, COMPRESSION[0], {"input.ini", "series.xmf", "snapshot_0002.h5"}),
    (True, COMPRESSION[1], {"input.ini", "series.xmf", "snapshot_0002.h5"})])
def test_a_limit_of_every_size(run, resumes, setting, names):
    assert files_that_meet_a_size_limit(Trials(run, setting), resumes, 509) >= names


def test_a_limit_that_the_probes_meet_first(run):
    probes = [f"probe.p{i}.{axis}=0.{i + 40}" for i in range(12) for axis in "xy"]
    trials = Trials(run, *probes, "time.cfl=0.1")
    assert "probes.csv" in files_that_meet_a_size_limit(trials, True, 4099)
