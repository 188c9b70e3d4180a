"""The package among the rest of a Python process: threads, signals, forks, locales and memory."""

import copy
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from cases import grid
from harness import ENVIRONMENT, Output
from interruptions import ENDLESS
from package import script, simulation, state


def test_other_threads_run_while_it_steps_and_ctrl_c_leaves_a_whole_step():
    """One call takes all the steps that it can, so the other thread needs the GIL during it."""
    script(f"""
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
sim, whole = (machstem.Simulation({ENDLESS[0]!r}, {ENDLESS[1:]}) for _ in "ab")
threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    sim.advance()
except KeyboardInterrupt:
    assert sim.steps > 0 and sim.ending is None
sim.advance(steps=3)
whole.advance(steps=sim.steps)
assert (sim["density"] == whole["density"]).all()

machstem._simulation.FIRST_CALL_UPDATES = 10**18
threading.Thread(target=sim.advance, daemon=True).start()
while sim._lock.acquire(blocking=False):
    sim._lock.release()
threading.Event().wait(0.05)
os._exit(0)
""")


def test_simulations_on_several_threads_do_not_meet(run):
    def work(index):
        sim = simulation("cylinder", *grid(40, 30), f"problem.gamma={1.2 + index % 3 / 10}",
                         threads=1 + index % 2)
        for _ in range(3):
            sim.advance(steps=5)
            sim.save(run.folder / str(index))
        return state(sim), Output(run.folder / str(index))["density"].tobytes()
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(6))) == list(map(work, range(6, 9))) * 2


def test_threads_that_share_a_simulation_take_turns():
    shared, alone = simulation("sod"), simulation("sod")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (shared.advance(steps=2), shared["mach"]), range(20)))
    alone.advance(steps=40)
    assert state(shared) == state(alone)


@pytest.mark.parametrize("given, expected", [("", 3), ("threads=2", 2)])
def test_the_threads_default_as_the_commands_do(run, given, expected):
    script(f"machstem.Simulation('vortex', {grid(128, 128)}, {given}).save('out')", cwd=run.folder,
           env={**ENVIRONMENT, "OMP_NUM_THREADS": "3"})
    assert Output(run.folder / "out").summary["threads"] == expected


def test_a_forked_process_can_use_threads_after_its_parent_has():
    script("""
import multiprocessing
def mass(_):
    sim = machstem.Simulation("vortex", {"grid.nx": 200, "grid.ny": 200}, threads=2)
    sim.advance(steps=2)
    return sim["density"].sum()
expected = mass(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(mass, range(2)).get(60) == [expected] * 2
""")


def test_a_locale_with_a_decimal_comma_changes_nothing_and_stays(run):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", run.folder / "de_DE"], check=True)
    result = script("""
import locale
locale.setlocale(locale.LC_ALL, "de_DE")
sim = machstem.Simulation("lax", {"output.snapshots": "last"})
sim.advance()
sim.save("out")
assert locale.format_string("%.1f", 0.5) == "0,5"
""", cwd=run.folder, env={**ENVIRONMENT, "LOCPATH": str(run.folder)})
    assert result.stdout == result.stderr == ""
    Output(run.folder / "out").assert_same_results(run("lax", "output.snapshots=last"))


def test_many_simulations_do_not_grow_the_memory():
    """Pages that leak untouched show only in the address space. The heap's free bytes are taken
    from that, since they come and go by megabytes with the order of the allocations."""
    script("""
import ctypes, resource
class Heap(ctypes.Structure):
    _fields_ = [("before", ctypes.c_size_t * 8), ("free", ctypes.c_size_t),
                ("after", ctypes.c_size_t)]
heap = ctypes.CDLL(None).mallinfo2
heap.restype = Heap
def bytes_after(count):
    for _ in range(count):
        sim = machstem.Simulation("sod", {"grid.nx": 256, "probe.a.x": 0.5})
        sim.set(density=1 + sim.x)
        sim.advance(steps=20)
        sim["density"], sim.warnings, sim.history
    return int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() - heap().free
before, after = bytes_after(1500), bytes_after(1500)  # the first fill the caches of Python
assert after - before < 100 * 1500, (before, after)
""", env={**ENVIRONMENT, "PYTHONMALLOC": "malloc"})


def test_a_simulation_cannot_be_copied():
    with pytest.raises(TypeError):
        copy.copy(simulation("sod"))


def test_the_package_is_imported_without_its_library_or_the_slow_modules():
    result = script("""
import sys
assert not {"matplotlib", "xarray", "h5py"} & set(sys.modules)
machstem.Simulation("sod")
""", status=1, env={**ENVIRONMENT, "MACHSTEM_LIBRARY": "/no/such/library"})
    assert "ImportError: machstem cannot load its library" in result.stderr
