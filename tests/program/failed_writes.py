"""A small run, and what must hold wherever one of its writes fails."""

import os
import re
import shutil

from cases import gas
from harness import Output, assert_identical, command, datasets
from interruptions import WITH_FAULTS

# Snapshots 0 to 2 are written asynchronously, and 3 after the last step.
CASE = [gas(10, 12, 0.3, density="1 + x*y", velocity_x="sin(9*y)"), "output.interval=0.1",
        "solid.where=x + y < 0.3", "problem.tracers=dye", "state.gas.tracer_dye=x",
        "probe.a.x=0.5", "probe.a.y=0.9"]
# Of mpirun, for what takes a fraction of a second: a hang is among the faults that are looked for.
DEADLINE = {"MPIEXEC_TIMEOUT": "30"}


class Trials:
    """Runs the case again and again, from the start or from just after its second snapshot."""

    def __init__(self, run, *settings, **options):
        self.run, self.case, self.options = run, [*CASE, *settings], options
        self.whole = run(*self.case, **options)
        self.begun = run(*self.case, "time.end=0.1", **options)
        self.is_mpi = "launcher" in options
        self.log = run.folder / "fault"
        self.resumed_after = set()

    def attempt(self, resumes, faults=None, **options):
        options = {**self.options, "status": None, **options,
                   "env": {**WITH_FAULTS, "FAULT_LOG": str(self.log), **DEADLINE, **(faults or {})}}
        self.log.unlink(missing_ok=True)
        if not resumes:
            return self.run(*self.case, "--quiet", **options)
        return self.resume_copy(self.begun, **options)

    def resume_copy(self, output, **options):
        folder = shutil.copytree(output.folder, self.run.new_folder())
        return Output(folder, command("resume", folder, "time.end=0.3", "--quiet", **options))

    def assert_clean_failure(self, output, resumes, cause):
        """Returns the name of the file that could not be written."""
        # Open MPI 5 ends its notices with a zero byte.
        lines = output.result.stderr.replace("\0", "").splitlines()
        own = [line for line in lines if line.startswith("machstem")]
        assert output.result.returncode == 1 and len(own) == 1, output.result.stderr
        assert lines == own or self.is_mpi  # Open MPI has lines of its own
        found = re.fullmatch(f"machstem: cannot write {output.folder}/(.*): {cause}", own[0])
        assert found, own
        self.assert_whole_files(output, resumes)
        if found[1].startswith("snapshot"):
            assert len(output.snapshots) == int(found[1][9:13])
        if found[1] not in self.resumed_after and (output.folder / "checkpoint.h5").exists():
            self.resumed_after.add(found[1])
            self.resume_copy(output, **self.options).assert_same_results(self.whole)
        return found[1]

    def assert_whole_files(self, output, resumes):
        # An abort leaves the lock's file, which blocks nothing.
        names = set(os.listdir(output.folder)) - {".lock" if self.is_mpi else None}
        assert names <= set(os.listdir(self.whole.folder)), names
        assert not resumes or names >= set(os.listdir(self.begun.folder)) - {"summary.json"}
        for name in names - {"checkpoint.h5"}:
            mine, whole = output.folder / name, self.whole.folder / name
            if name.endswith(".h5") and mine.read_bytes() != whole.read_bytes():
                assert_identical(datasets(mine), datasets(whole))
            elif name.endswith(".csv"):
                rows = output.text(name).splitlines(keepends=True)
                assert set(rows) <= {*self.whole.text(name).splitlines(keepends=True),
                                     *self.begun.text(name).splitlines(keepends=True)}
        assert "series.xmf" not in names or output.text("series.xmf").endswith("</Xdmf>\n")
        assert "summary.json" not in names or output.summary
        assert "checkpoint.h5" not in names or datasets(output.folder / "checkpoint.h5")

    def fail_each(self, name, variable, step=1, **faults):
        """Raises a setting of file_faults.c until no fault is met. Returns the failed runs."""
        resumes = name in ("checkpoint.h5", "snapshot_0003.h5")
        failures = []
        while True:
            value = str(len(failures) * step)
            output = self.attempt(resumes, {"FAULTY_FILE": name, variable: value, **faults})
            if not self.log.exists():
                assert output.result.returncode == 0, output.result.stderr
                output.assert_same_results(self.whole)
                return failures
            assert self.assert_clean_failure(output, resumes, "No space left on device") == name
            failures.append(output)
