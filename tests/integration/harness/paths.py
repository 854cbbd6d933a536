"""Where the checkout and the executable under test are."""

import os
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
# Where the scripts install tools from conda-forge.
TEST_TOOLS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stax-tests"


def stax_executable() -> Path:
    """STAX_UNDER_TEST, else the one that tests/run builds."""
    built = Path(os.environ.get("STAX_BUILD_DIR") or CHECKOUT / "build") / "bin" / "stax"
    path = Path(os.environ.get("STAX_UNDER_TEST") or built).resolve()
    if not path.is_file():
        raise FileNotFoundError(f"{path} does not exist: run tests/run, or set STAX_UNDER_TEST")
    return path


def build_folder() -> Path:
    """The CMake build folder that the executable came from, as `cmake --install` wants it."""
    return stax_executable().parents[1]


def build_setting(name: str) -> str:
    """A variable of that folder's CMake cache."""
    lines = (build_folder() / "CMakeCache.txt").read_text().splitlines()
    return next(line.partition("=")[2] for line in lines if line.startswith(f"{name}:"))
