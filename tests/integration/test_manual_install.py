"""The code blocks of the README and of the page on installing."""

import os
import shutil

import pytest

from harness import build_folder
from harness.bazel import has_bzlmod
from harness.cmake import cmake_lists
from harness.git import Repository
from harness.libraries import LIBRARIES
from harness.manual import shown_in
from harness.outside import commit_checkout

pytestmark = pytest.mark.uninstrumented


@shown_in("README", session="$ stax init", lists="# CMakeLists.txt", source="// main.cpp", build="build/app")
def test_the_first_cmake_project(sandbox, reader, session, lists, source, build):
    fmt = Repository(sandbox, "fmtlib/fmt")
    shutil.copytree(LIBRARIES["fmt"].folder, fmt.folder, dirs_exist_ok=True)
    fmt.commit({}, "9.1.0")
    reader.stand_ins["https://github.com/fmtlib/fmt"] = fmt.url
    reader.follow(session)
    reader.save(lists, "CMakeLists.txt")
    reader.save(source, "main.cpp")
    second = shutil.copytree(sandbox.project, sandbox.root / "second", ignore=shutil.ignore_patterns(".stax"))
    for checkout, compiles in ((sandbox.project, True), (second, False)):
        result = reader.run(build, cwd=checkout)
        assert result.stdout.endswith(build.text.partition("# prints ")[2])
        assert ("compiling fmt" in result.stderr) == compiles and "format.cc" not in result.stdout
    included = reader.type("ninja -C build -t deps").stdout
    assert str(sandbox.store) in included and "/usr/include/fmt" not in included


@pytest.fixture
def clone(sandbox, reader, tmp_path):
    """Gives the pages' <url> and <commit> a repository of this checkout."""
    reader.stand_ins |= zip(["<url>", "<commit>"], commit_checkout(sandbox, tmp_path / "stax.git"))


@shown_in("install", packing="cpack", unpacking="tar -xf")
def test_the_packages(sandbox, reader, packing, unpacking):
    """The build under test stands in for the lines that compile one."""
    reader.stand_ins |= {"build/CPackConfig.cmake": str(build_folder() / "CPackConfig.cmake"),
                         "x86_64": os.uname().machine}
    reader.type(packing.text.splitlines()[-1])
    reader.run(unpacking)
    assert reader.type("~/.local/bin/stax --version").stdout == sandbox.stax("--version").stdout


@shown_in("install", lists="FetchContent_Declare")
def test_fetching_stax_in_cmake(reader, program_on_fmt, clone, lists):
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("app", languages="CXX"),
                after="add_executable(app main.cpp)\ntarget_link_libraries(app PRIVATE fmt::fmt)")
    assert reader.build_and_run() == "10"


@shown_in("bazel", module="# MODULE.bazel", workspace="# or WORKSPACE", build="# BUILD")
@shown_in("install", git_module="# MODULE.bazel", git_workspace="# or WORKSPACE")
def test_bazel(bazel, reader, program_on_fmt, clone, module, workspace, build, git_module, git_workspace):
    """CI runs it under a Bazel of each kind."""
    file, set_up, from_git = (("MODULE.bazel", module, git_module) if has_bzlmod() else
                              ("WORKSPACE", workspace, git_workspace))
    reader.save(set_up, file)
    reader.save(build, "BUILD")
    bazel("run", "@stax//:refresh_lock", env={"STAX": None})
    assert bazel("run", "//:app", env={"STAX": None}).stdout == "10"

    reader.save(from_git, file, after=set_up.text.partition("\n\n")[2])
    assert bazel("run", "//:app").stdout == "10"
