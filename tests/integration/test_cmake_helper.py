"""How the CMake files come by the stax executable."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import CHECKOUT, Executable, stax_executable
from harness.cmake import CMake, can_cross_compile, cross_toolchain, expect, number_header

BUILDING = "Building the stax helper"


@pytest.fixture
def project(cmake, sandbox):
    sandbox.write(number_header("local", 1), "local")
    sandbox.manifest(["./local"])
    cmake.project(expect("TARGET local::local"), languages="NONE")


def fetched_from(checkout):
    return f"""
        include(FetchContent)
        FetchContent_Declare(stax SOURCE_DIR "{checkout}")
        FetchContent_MakeAvailable(stax)"""


def test_the_helper_is_found_on_the_path(cmake, sandbox, project):
    cmake.project(expect("TARGET local::local AND NOT TARGET stax_library"), way_in=fetched_from(CHECKOUT),
                  languages="NONE")

    result = cmake.configure(env={"STAX": None, "PATH": f"{stax_executable().parent}:{sandbox.env['PATH']}"})

    assert BUILDING not in result.stderr


def test_a_reconfigure_remembers_the_helper_that_stax_named(cmake, sandbox, project):
    cmake.configure()
    sandbox.manifest(["./local"], name="changed")

    output = cmake.build(env={"STAX": None}).stdout

    assert "Configuring done" in output and BUILDING not in output


@pytest.mark.parametrize("script, facts", [
    ("echo stax 0.0.1", ["0.0.1", "too old", "Upgrade"]),
    ("echo something else", ["does not run as stax"]),
])
def test_a_helper_that_will_not_do(cmake, sandbox, project, script, facts):
    helper = sandbox.write({"stax": Executable(f"#!/bin/sh\n{script}\n")}, sandbox.root / "bin") / "stax"

    cmake.refusal(env={"STAX": helper}).says(helper, *facts)


@pytest.mark.uninstrumented
def test_without_one_the_helper_is_built_once_and_for_the_host(sandbox, project):
    """It compiles all of stax, so this one test covers each way that leads there."""
    checkout = sandbox.root / "stax"
    for folder in ("bazel", "cmake", "include", "src", "tool"):
        shutil.copytree(CHECKOUT / folder, checkout / folder)
    shutil.copy(CHECKOUT / "CMakeLists.txt", checkout)
    included, fetched = CMake(sandbox, "included"), CMake(sandbox, "fetched")
    del sandbox.env["STAX"]
    sandbox.env["PATH"] = ":".join(folder for folder in os.get_exec_path() if not Path(folder, "stax").exists())
    if shutil.which("ccache"):
        # The last -O counts, and without optimising it compiles in half the time.
        launcher = sandbox.write({"launcher": Executable('#!/bin/sh\nexec ccache "$@" -O0\n')}, sandbox.root)
        sandbox.env |= {"CMAKE_CXX_COMPILER_LAUNCHER": str(launcher / "launcher"),
                        "CCACHE_BASEDIR": str(sandbox.root),
                        "CCACHE_DIR": subprocess.check_output(["ccache", "-k", "cache_dir"], text=True).strip()}
    toolchain = [cross_toolchain(sandbox)] if can_cross_compile() else []

    included.project(expect("TARGET local::local"), way_in=f'include("{checkout}/cmake/Stax.cmake")')
    included.configure(*toolchain, env={"CXX": "aarch64-linux-gnu-g++"} if toolchain else {}).says(BUILDING)
    fetched.project(expect("TARGET local::local"), way_in=fetched_from(checkout), languages="NONE")

    assert BUILDING not in fetched.configure().stderr
    (helper,) = sandbox.store.glob("helpers/*/stax")
    assert sandbox.run(helper, "--version").stdout == sandbox.stax("--version").stdout
