"""The code blocks of the README and of the page on installing."""

import os
import re
import shutil

import pytest

from harness import build_folder
from harness.bazel import has_bzlmod
from harness.manual import shown_in
from harness.outside import commit_checkout
from harness.readme import BUILD, CLUES, greeting, write_example

pytestmark = pytest.mark.uninstrumented


@pytest.mark.newest_tools
@shown_in("README", **CLUES)
def test_the_first_cmake_project(sandbox, reader, session, lists, source, build):
    write_example(reader)
    second = shutil.copytree(sandbox.project, sandbox.root / "second", ignore=shutil.ignore_patterns(".stax"))
    for checkout, compiles in ((sandbox.project, True), (second, False)):
        result = reader.run(build, cwd=checkout)
        assert result.stdout.endswith(greeting())
        assert [f"compiling {name}" in result.stderr for name in ("zlib", "libpng")] == [compiles, compiles]
        assert (checkout / "red.png").read_bytes().startswith(b"\x89PNG") and "pngread.c" not in result.stdout
    included = reader.type("ninja -C build -t deps").stdout
    assert str(sandbox.store) in included and not re.search("/usr/include/(lib)?png", included)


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


@pytest.mark.newest_tools
@shown_in("install", fetching="FetchContent_Declare")
def test_fetching_stax_in_cmake(sandbox, reader, clone, fetching):
    """The stax on PATH is the helper. test_cmake_helper.py builds one from the clone."""
    write_example(reader)
    before, after = sandbox.read("CMakeLists.txt").split("find_package(Stax REQUIRED)\nstax_add_packages()\n")
    reader.save(fetching, "CMakeLists.txt", before=before, after=after)
    assert reader.run(BUILD).stdout.endswith(greeting())


@shown_in("bazel", module="# MODULE.bazel", workspace="# or WORKSPACE", build="# BUILD")
@shown_in("install", git_module="# MODULE.bazel", git_workspace="# or WORKSPACE")
def test_bazel(bazel, sandbox, reader, clone, module, workspace, build, git_module, git_workspace):
    """CI runs it under a Bazel of each kind."""
    file, set_up, from_git = (("MODULE.bazel", module, git_module) if has_bzlmod() else
                              ("WORKSPACE", workspace, git_workspace))
    write_example(reader)
    (sandbox.project / "stax.lock").unlink()
    reader.save(set_up, file)
    reader.save(build, "BUILD")
    bazel("run", "@stax//:refresh_lock", env={"STAX": None})
    assert bazel("run", "//:app", env={"STAX": None}).stdout == greeting()

    reader.save(from_git, file, after=set_up.text.partition("\n\n")[2])
    bazel.empty_store()
    assert bazel("run", "//:app").stdout == greeting()
