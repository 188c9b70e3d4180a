"""A long set-up shows its progress, and a signal ends it with nothing written."""

import os
import pty
import signal
import subprocess

import pytest
from harness import ENVIRONMENT, PROGRAM, TIMEOUT

# Curved jumps cross every cell, so the averages would take many minutes.
SLOW = ["double_mach", "grid.nx=2000", "grid.ny=2000",
        "initial.state=sin(3000*(x + y))*sin(3000*(x - y)) > 0 ? behind : ahead"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def interrupt(number, *arguments):
    """Signals the run as soon as it shows its progress on a terminal."""
    terminal, far_end = pty.openpty()
    with subprocess.Popen([PROGRAM, "run", *SLOW, *map(str, arguments)], stderr=far_end,
                          env=ENVIRONMENT) as process:
        os.close(far_end)
        try:
            shown = b""
            while b"setting up" not in shown:
                shown += os.read(terminal, 4096)
            process.send_signal(number)
            status = process.wait(TIMEOUT)
            while b"written" not in shown:
                shown += os.read(terminal, 4096)
        finally:
            process.kill()
            os.close(terminal)
    assert status == 1
    assert shown.count(b"machstem: ") == 1 and b"by a signal during set-up" in shown


@pytest.mark.parametrize("number, threads", [(signal.SIGINT, 1), (signal.SIGUSR1, 2)])
def test_a_signal_leaves_no_folder(tmp_path, number, threads):
    interrupt(number, "-o", tmp_path / "out", "--threads", threads)
    assert not (tmp_path / "out").exists()


def test_a_signal_spares_the_run_that_would_be_replaced(run):
    folder = run("sod").folder
    before = contents(folder)
    interrupt(signal.SIGTERM, "-o", folder, "--force")
    assert contents(folder) == before
