"""A damaged checkpoint is refused, and an old one still opens."""

import os
import random
import shutil

import h5py
import numpy as np
import pytest
from harness import LEAKY_ENVIRONMENT, ROOT, Output, datasets
from interruptions import NO_LIMIT, STEP, assert_one_message_about, contents, resume


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def altering(name):
    def alter(path):
        with h5py.File(path, "r+") as file:
            values = file[name][()]
            values.flat[-1] += 1
            file[name][...] = values
    return alter


def swap_rows(path):
    with h5py.File(path, "r+") as file:
        file["energy"][...] = file["energy"][()][::-1]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2


@pytest.mark.parametrize("damage, cause", [
    (truncate, "truncated"), (lambda path: path.write_bytes(b""), "truncated"),
    (make_newer, "format version 2"), (swap_rows, "checksum"),
    *[(altering(name), "checksum")
      for name in ("energy", "clock", "input", "history", "snapshots")]])
def test_a_damaged_checkpoint_is_refused_and_nothing_is_changed(run, damage, cause):
    output = run(*STEP, "time.max_steps=9")
    damage(output.folder / "checkpoint.h5")
    before = contents(output.folder)
    assert_one_message_about(resume(output, NO_LIMIT, status=2).result, "checkpoint.h5", cause)
    assert contents(output.folder) == before


def test_no_flipped_byte_in_a_checkpoint_changes_a_result_unnoticed(run):
    case = ["sod", "grid.nx=40"]
    whole, saved = run(*case), run(*case, "time.max_steps=5")
    good = (saved.folder / "checkpoint.h5").read_bytes()
    chance, refused = random.Random(5), 0
    for place in chance.sample(range(len(good)), 40):
        copy = Output(shutil.copytree(saved.folder, run.new_folder()))
        (copy.folder / "checkpoint.h5").write_bytes(
            good[:place] + bytes([good[place] ^ 0x55]) + good[place + 1:])
        # HDF5 leaks an object header that fails its checksum.
        status = resume(copy, NO_LIMIT, status=None, env=LEAKY_ENVIRONMENT).result.returncode
        refused += status == 2
        if status != 2:
            assert status == 0
            copy.assert_same_results(whole)
    assert refused > 10


def test_files_of_format_version_1_still_open(run):
    """The fixtures are step 20 of tests/data/format_1/input.ini."""
    fixtures = ROOT / "tests" / "data" / "format_1"
    old = Output(run.new_folder())
    old.folder.mkdir()
    shutil.copy(fixtures / "checkpoint.h5", old.folder)
    snapshot = datasets(fixtures / "snapshot_0001.h5")
    assert resume(old)["time"] == snapshot["time"]
    for name, values in snapshot.items():
        assert (old[name] == values).all(), name
    fluid = snapshot["solid"] == 0
    assert snapshot["density"][fluid].mean() == pytest.approx(1, rel=1e-14), "the box is closed"
    extended = resume(old, "time.max_steps=30")
    assert extended.history["mass"] == pytest.approx(fluid.mean(), rel=1e-14)
    restarted = run(fixtures / "input.ini", f"initial.file={fixtures / 'snapshot_0001.h5'}")
    assert np.allclose(restarted.first["pressure"][fluid], snapshot["pressure"][fluid], rtol=1e-14)
