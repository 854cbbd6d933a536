"""The examples, run as the README says, on an installation of the executable under test."""

import os

import pytest

from harness import CHECKOUT, build_folder, snapshot

pytestmark = pytest.mark.newest_tools

# What each example prints, and headers that must come from its packages although the machine has them too.
EXAMPLES = {
    "hello": ("Hello, stax!\n", ["fmt/core.h", "nlohmann/json.hpp"]),
    "cmake-project": ("GoogleTest prints { 1, 2, 3 }\n", ["gtest/gtest.h"]),
    "codegen": ("3 km is 3000 m\n2 mi is 3218.688 m\nCRC-32 of the units: 69513b7b\n", ["fmt/core.h", "zlib.h"]),
    "config-packages": ("info: 6 * 7 = 42 from Abseil\n",
                        ["spdlog/spdlog.h", "fmt/format.h", "absl/strings/str_cat.h"]),
    "overlay": ("The dot product is 32\n", ["Eigen/Core"]),
    "prebuilt": ("CRC-32 414fa339\n", ["zlib.h"]),
}
SLOW = {"cmake-project", "codegen", "config-packages", "overlay"}
# These link static libraries that the machine has as shared ones.
WITHOUT_CMAKE = {"make": "One pixel makes a PNG file\n", "meson": "Alef is written from the right\n"}


def test_every_example_is_listed():
    listed = {*EXAMPLES, *WITHOUT_CMAKE, "library", "two-build-tools"}  # the last in test_bazel_example.py
    assert listed == {path.parent.name for path in CHECKOUT.glob("examples/*/publish")}


def run_example(sandbox, name):
    """Returns what it prints, and the folder that it worked in."""
    prefix, work = sandbox.root / "prefix", sandbox.root / "build"
    sandbox.run("cmake", "--install", build_folder(), "--prefix", prefix)
    before = snapshot(CHECKOUT / "examples")
    debian_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")

    result = sandbox.run(CHECKOUT / "examples/run", name,
                         env={"STAX_PREFIX": prefix, "STAX_BUILD_DIR": work, "XDG_CACHE_HOME": debian_cache})

    assert snapshot(CHECKOUT / "examples") == before
    return result.stdout, work


@pytest.mark.parametrize("name", [pytest.param(name, marks=pytest.mark.release if name in SLOW else ())
                                  for name in EXAMPLES])
def test_example(sandbox, name):
    expected, headers = EXAMPLES[name]

    output, work = run_example(sandbox, name)

    assert output == expected
    included = sandbox.run("ninja", "-C", work / "examples" / name / "build", "-t", "deps").stdout.split()
    for header in headers:
        copies = [path for path in included if path.endswith(header)]
        assert copies and not any(path.startswith("/usr/") for path in copies)
    loaded = sandbox.run("ldd", work / "examples" / name / "build" / "app").stdout.splitlines()
    for line in loaded:
        if line.strip().startswith(("libfmt", "libspdlog", "libabsl", "libz.", "libgtest")):
            assert str(work) in line


@pytest.mark.release
@pytest.mark.uninstrumented
@pytest.mark.parametrize("name", WITHOUT_CMAKE)
def test_an_example_with_another_build_tool(sandbox, name):
    output, work = run_example(sandbox, name)

    assert output == WITHOUT_CMAKE[name]
    loaded = sandbox.run("ldd", work / "examples" / name / "build" / "app").stdout
    assert "libc.so" in loaded and not any(library in loaded for library in ("libpng", "libz", "libfribidi"))


@pytest.mark.uninstrumented
def test_the_example_that_links_the_library(sandbox):
    output, _ = run_example(sandbox, "library")

    assert output.splitlines() == ["base 1.0.0: Zlib",
                                   "widgets 1.1.0, which needs base: MIT",
                                   "examples.invalid/widgets:^1 is locked to 1.1.0"]


def test_an_unknown_example(sandbox):
    sandbox.run(CHECKOUT / "examples/run", "absent", code=1).says("absent")
