"""Limits on CPU and memory, read from made-up files in the layouts of real hosts."""

import os

import pytest
from harness import command
from interruptions import WITH_FAULTS

V2 = {"cpu.max": "50000 100000", "memory.max": "300000000"}
V2_FREE = {"cpu.max": "max 100000", "memory.max": "max"}
CPU = {"cpu.cfs_quota_us": "200000", "cpu.cfs_period_us": "400000"}
CPU_FREE = {"cpu.cfs_quota_us": "-1", "cpu.cfs_period_us": "100000"}
MEMORY = {"memory.limit_in_bytes": "300000000"}
MEMORY_FREE = {"memory.limit_in_bytes": "9223372036854771712"}


def version_1(group, root="/"):
    return (f"9:cpuset:/other\n5:memory:{group}\n3:cpu,cpuacct:{group}\n0::/\n",
            [(root, "/cpuset", "cgroup", "rw,cpuset"), ("/", "/unified", "cgroup2", "rw"),
             (root, "/cpu,cpuacct", "cgroup", "rw,cpu,cpuacct"),
             (root, "/memory", "cgroup", "rw,memory")])


def version_2(group):
    return f"0::{group}\n", [("/", "", "cgroup2", "rw,nsdelegate")]


LIMITED = {
    "v2 container": (*version_2("/"), {"": V2}),
    "v2 job": (*version_2("/job/step"), {"job": V2, "job/step": V2_FREE}),
    "v1 container": (*version_1("/docker/a\\x2db", "/docker/a\\134x2db"),
                     {"cpu,cpuacct": CPU, "memory": MEMORY}),
    "v1 job": (*version_1("/job/step"),
               {"cpu,cpuacct/job/step": CPU, "cpu,cpuacct/job": CPU_FREE,
                "memory/job/step": MEMORY_FREE, "memory/job": MEMORY})}
FREE = {
    "v2": (*version_2("/job"), {"job": V2_FREE, "other": V2}),
    "v1": (*version_1("/job"), {"cpu,cpuacct/job": CPU_FREE, "memory/job": MEMORY_FREE,
                                "cpuset/job": CPU, "memory/other": MEMORY}),
    "none": ("", [], {})}


def host(folder, groups, mounts, limits):
    files = {"proc/self/cgroup": groups, "proc/self/mountinfo": "".join(
        f"30 24 0:26 {root} /sys/fs/cgroup{mount} rw shared:4 - {kind} cgroup {options}\n"
        for root, mount, kind, options in mounts)}
    files.update({f"sys/fs/cgroup/{group}/{name}": value + "\n"
                  for group in limits for name, value in limits[group].items()})
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return {**WITH_FAULTS, "SYSTEM_FILES": str(folder)}


@pytest.mark.parametrize("name", [*LIMITED, *FREE])
def test_the_limits_are_heeded(run, name):
    environment = host(run.folder, *{**LIMITED, **FREE}[name])
    cores = 1 if name in LIMITED else len(os.sched_getaffinity(0))
    message = run("sod", "--threads", cores + 1, env=environment).result.stderr
    assert f"outnumber the {cores} usable" in message
    message = command("check", "vortex", "grid.nx=1e7", "grid.ny=1e7", status=2,
                      env=environment).stderr
    assert "the limit here is" in message and ("is 300 MB" in message) == (name in LIMITED)
