"""Under root, whom no file mode stops, the tests of the store run once more as an ordinary user."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from harness import CHECKOUT, build_folder, stax_executable

NOBODY = 65534

pytestmark = [pytest.mark.skipif(os.geteuid() != 0, reason="all the tests already run as an ordinary user"),
              pytest.mark.uninstrumented]


@pytest.fixture
def copy():
    """What the tests need, where that user can reach it: the checkout and TMPDIR may be in root's home."""
    with tempfile.TemporaryDirectory(prefix="stax-unprivileged-", dir="/tmp") as name:
        folder = Path(name)
        for part in ("cmake", "tests/integration"):
            shutil.copytree(CHECKOUT / part, folder / part)
        for file in (CHECKOUT / "setup.cfg", stax_executable(), build_folder() / "tests/unit/stax_unit_tests"):
            shutil.copy(file, folder)
        (folder / "tmp").mkdir()
        subprocess.run(["chown", "--recursive", f"{NOBODY}:{NOBODY}", folder], check=True)
        yield folder


def run_as_nobody(copy, *command):
    environment = {"PATH": os.environ["PATH"], "HOME": copy, "TMPDIR": copy / "tmp",
                   "STAX_UNDER_TEST": copy / stax_executable().name}
    done = subprocess.run(command, cwd=copy, env=environment, user=NOBODY, group=NOBODY, extra_groups=[],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_the_unit_tests_of_the_store(copy):
    assert "[       OK ] Store" in run_as_nobody(copy, copy / "stax_unit_tests", "--gtest_filter=Store*")


@pytest.mark.parametrize("topic", ["build", "cache", "confinement", "modes", "tidy"])
def test_the_store(copy, topic):
    output = run_as_nobody(copy, sys.executable, "-m", "pytest", "--quiet", f"tests/integration/test_{topic}.py")
    assert "skipped" not in output
