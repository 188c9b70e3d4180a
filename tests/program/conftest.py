import shutil

import pytest

pytest.register_assert_rewrite("harness")

from harness import Runner  # noqa: E402


@pytest.fixture
def run(tmp_path):
    yield Runner(tmp_path)
    shutil.rmtree(tmp_path)
