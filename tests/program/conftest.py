import os
import shutil
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import Runner  # noqa: E402

# Every run syncs its files, which on a disk takes longer than most of these runs do.
MEMORY = "/dev/shm"
HAS_ROOM = os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 2e9


@pytest.fixture
def run():
    with tempfile.TemporaryDirectory(dir=MEMORY if HAS_ROOM else None) as folder:
        yield Runner(Path(folder))
