"""Configuring, with pkg-config files that describe other versions of the libraries."""

import os
import shutil
import subprocess

import pytest
from harness import ROOT, TIMEOUT, skip_without


@pytest.fixture(scope="module")
def configure(tmp_path_factory):
    """The cases share a folder, so that CMake looks at the compiler once."""
    skip_without(shutil.which("cmake"), "cmake")
    folder = tmp_path_factory.mktemp("project")
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(trial C)\nfind_package(Threads)\n"
        f'include("{ROOT}/cmake/Dependencies.cmake")\nmessage("${{hdf5_single_high_level}}")\n')

    def with_module(name, version, library=None):
        modules = tmp_path_factory.mktemp("modules")
        (modules / f"{name}.pc").write_text(
            f"libdir={modules}\nName: {name}\nDescription: made up\nVersion: {version}\n")
        if library:
            (modules / library).touch()
        path = f"{modules}:{os.environ.get('PKG_CONFIG_PATH', '')}"
        result = subprocess.run(
            ["cmake", "-S", folder, "-B", folder / "build", "-U", "*hdf5*", "-U", "*cjson*"],
            env={**os.environ, "PKG_CONFIG_PATH": path}, capture_output=True, text=True,
            timeout=TIMEOUT)
        return result.returncode, " ".join(result.stderr.split())
    return with_module


@pytest.mark.parametrize("name, version, words", [
    ("hdf5-serial", "1.10.6", "HDF5 1.10.6 is too old"),
    ("hdf5-serial", "1.12.0", "HDF5 1.12.0 is too old"),
    ("libcjson", "1.7.12", "libcjson 1.7.13 or later")])
def test_a_library_that_is_too_old_is_refused(configure, name, version, words):
    status, message = configure(name, version, "libhdf5_hl.so")
    assert status != 0 and words in message


@pytest.mark.parametrize("version, library", [
    ("1.10.7", "libhdf5_hl.so"), ("1.12.1", "libhdf5_hl.so"), ("2.2.0", "libhdf5_serial_hl.so")])
def test_hdf5s_high_level_library_is_found_by_either_name(configure, version, library):
    status, message = configure("hdf5-serial", version, library)
    assert status == 0 and "modules" in message and message.endswith(library)
