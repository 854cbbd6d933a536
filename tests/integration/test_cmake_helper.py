"""How the CMake files come by the stax executable."""

import shutil
import subprocess

import pytest

from harness import CHECKOUT, Executable, stax_executable
from harness.bazel import Bazel, publish_number
from harness.cmake import CMake, can_cross_compile, cross_toolchain, expect, number_header, printing
from harness.outside import commit_checkout, without_stax

BUILDING = "Building the stax helper"


@pytest.fixture
def project(cmake, sandbox):
    sandbox.write(number_header("local", 1), "local")
    sandbox.manifest(["./local"])
    cmake.project(expect("TARGET local::local"), languages="NONE")


def fetched(source):
    return f"""
        include(FetchContent)
        FetchContent_Declare(stax {source})
        FetchContent_MakeAvailable(stax)"""


def test_the_helper_is_found_on_the_path(cmake, sandbox, project):
    cmake.project(expect("TARGET local::local AND NOT TARGET stax_library"), languages="NONE",
                  way_in=fetched(f'SOURCE_DIR "{CHECKOUT}"'))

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


@pytest.mark.release
@pytest.mark.uninstrumented
def test_from_a_git_url_the_helper_is_built_once_and_for_the_host(sandbox, registry):
    """It compiles all of stax, so this one test covers each way that leads there."""
    url, commit = commit_checkout(sandbox, sandbox.root / "stax.git")
    crossed, native, included = (CMake(sandbox, folder) for folder in ("crossed", "native", "included"))
    bazel = Bazel(sandbox)
    del sandbox.env["STAX"]
    sandbox.env["PATH"] = without_stax(sandbox)["PATH"]
    if shutil.which("ccache"):
        # The last -O counts, and without optimising it compiles in half the time.
        launcher = sandbox.write({"launcher": Executable('#!/bin/sh\nexec ccache "$@" -O0\n')}, sandbox.root)
        sandbox.env |= {"CMAKE_CXX_COMPILER_LAUNCHER": str(launcher / "launcher"),
                        "CCACHE_BASEDIR": str(sandbox.root),
                        "CCACHE_DIR": subprocess.check_output(["ccache", "-k", "cache_dir"], text=True).strip()}
    toolchain = [cross_toolchain(sandbox)] if can_cross_compile() else []
    sandbox.manifest([publish_number(sandbox, registry, "seven", 7)])
    source = printing("seven.h", "SEVEN")
    program = native.program(source, "seven::seven")

    native.project(program, way_in=fetched(f"GIT_REPOSITORY {url} GIT_TAG {commit}"))
    crossed.configure(*toolchain, env={"CXX": "aarch64-linux-gnu-g++"} if toolchain else {}).says(BUILDING)
    assert BUILDING not in native.configure().stderr
    assert native.output() == "7"

    included.project(program, way_in=f'include("{native.folder}/_deps/stax-src/cmake/Stax.cmake")')
    assert BUILDING not in included.configure().stderr

    with bazel:
        bazel.load_rules_from_git(url, commit)
        bazel.program(source, "@stax//seven", name="by_bazel")
        assert bazel.output(name="by_bazel") == "7"

    (helper,) = sandbox.store.glob("helpers/*/stax")
    assert sandbox.run(helper, "--version").stdout == sandbox.stax("--version").stdout
