"""Helpers that start, stop and resume runs. They signal only their own children."""

import io
import os
import resource
import subprocess
import time
from contextlib import contextmanager
from functools import cache
from xml.etree import ElementTree

import h5py
from cases import grid
from harness import ENVIRONMENT, PROGRAM, TIMEOUT, Output, command, datasets

STEP = ["forward_step", *grid(45, 15), "time.end=1", "output.interval=0.25"]
ENDLESS = ["forward_step", *grid(45, 15), "time.end=1e6", "output.interval=0"]
NO_LIMIT = "time.max_steps=none"
WITH_FAULTS = {**ENVIRONMENT, "ASAN_OPTIONS": "verify_asan_link_order=0",
               "LD_PRELOAD": os.path.join(os.path.dirname(PROGRAM), "tests", "libfile_faults.so")}


def resume(output, *arguments, **options):
    return Output(output.folder, command("resume", output.folder, *arguments, **options))


def wait_for(condition, child):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert child.poll() is None and time.monotonic() < deadline
        time.sleep(0.002)


@contextmanager
def started(*arguments):
    child = subprocess.Popen([PROGRAM, *map(str, arguments)], env=ENVIRONMENT, text=True,
                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    try:
        yield child
    finally:
        child.kill()
        child.communicate()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@cache
def has_datasets(contents):
    return bool(datasets(io.BytesIO(contents)))


def assert_every_file_is_whole(folder):
    for path in folder.glob("*.h5"):
        assert has_datasets(path.read_bytes()), path
    for series in folder.glob("*.xmf"):
        for item in ElementTree.parse(series).iter("DataItem"):
            assert (folder / item.text.split(":")[0]).exists()
    saved = datasets(folder / "checkpoint.h5")["history"]
    if (folder / "history.csv").exists():
        assert (Output(folder).history["step"][:len(saved)] == saved[:, 0]).all()


def checkpoint_step(folder):
    with h5py.File(folder / "checkpoint.h5", "r", locking=False) as file:
        return file.attrs["step"]


def limit_file_size(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_one_message_about(result, name, cause):
    lines = result.stderr.splitlines()
    assert len(lines) == 1 and name in lines[0] and cause in lines[0], result.stderr
