"""Includes point one way, as docs/architecture.md says."""

import re

import pytest
from harness import ROOT

SHARED_IO = r"io/\w+\.h"
MAY_INCLUDE = {
    "core": "core/", "schemes": "core/|schemes/", "split2d": "core/|schemes/|split2d/",
    "io": f"core/|{SHARED_IO}", "io/input": f"core/|{SHARED_IO}|io/input/",
    "io/output": rf"core/|{SHARED_IO}|io/output/|io/input/input\.h", "cli": "",
}


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_a_folder_includes_only_what_lies_below_it(folder):
    pattern = "*.[ch]" if folder == "io" else "**/*.[ch]"
    includes = [(path.name, name) for path in (ROOT / "src" / folder).glob(pattern)
                for name in re.findall('#include "(.*)"', path.read_text(encoding="utf-8"))]
    assert includes
    assert [pair for pair in includes if not re.match(MAY_INCLUDE[folder], pair[1])] == []
