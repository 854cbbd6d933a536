"""How the rules come by the stax executable, and what it gets from them."""

import os
import shutil
from pathlib import Path

import pytest

from harness import CHECKOUT, Executable, build_folder
from harness.bazel import publish_number


def test_settings_reach_the_helper(bazel, sandbox, registry):
    bazel.declare([publish_number(sandbox, registry, "elsewhere", 3)])
    cache, log = sandbox.project / "cache", sandbox.project / "log"

    bazel("build", f"--repo_env=STAX_CACHE_DIR={cache}", "@stax//elsewhere",
          env={"STAX": bazel.logging_helper(log, "$1 $HOME $DOCKER_CONFIG"), "DOCKER_CONFIG": sandbox.home / "docker"})

    assert [path.name for path in cache.rglob("*.h")] == ["elsewhere.h"]
    assert not sandbox.store.exists()
    assert {f"{command} {sandbox.home} {sandbox.home / 'docker'}" for command in ("bazel-hub", "bazel-package")} <= set(
        log.read_text().splitlines())


def test_where_the_helper_comes_from(bazel, sandbox, tmp_path):
    def helper(path):
        sandbox.write({path: Executable(f"#!/bin/sh\necho 'ran {path}' >&2\nexit 1\n")}, tmp_path)
        return tmp_path / path

    def query(**env):
        return bazel("query", "@stax//...", code=None, env={"STAX": None, "PATH": path} | env)

    bazel.declare([])
    sandbox.run("cmake", "--install", build_folder(), "--prefix", tmp_path / "prefix")
    bazel.load_rules(tmp_path / "prefix/share/stax")
    (tmp_path / "prefix/bin/stax").unlink()
    path = f"{helper('on-path/stax').parent}:{sandbox.env['PATH']}"

    query().says("ran on-path/stax")
    helper("prefix/bin/stax")
    query().says("ran prefix/bin/stax")
    query(STAX=helper("named/stax")).says("ran named/stax")
    query(STAX=tmp_path / "absent").says("STAX is", "does not exist")


@pytest.mark.uninstrumented
def test_without_one_the_helper_is_built_once(bazel, sandbox, tmp_path):
    """The checkout's CMakeLists.txt is one that builds quickly. test_cmake_helper.py builds the real one this way."""
    bazel.declare([])
    checkout, builds, calls = tmp_path / "checkout", tmp_path / "builds", tmp_path / "calls"
    for folder in ("bazel", "cmake"):
        shutil.copytree(CHECKOUT / folder, checkout / folder)
    for file in ("MODULE.bazel", "WORKSPACE"):
        shutil.copy(CHECKOUT / file, checkout)
    bazel.load_rules(checkout)
    head = f'cmake_minimum_required(VERSION 3.25)\nproject(stax NONE)\nfile(APPEND "{builds}" "built ")\n'
    path = ":".join(folder for folder in os.get_exec_path() if not Path(folder, "stax").exists())
    env = {"STAX": None, "PATH": path}

    sandbox.write({"CMakeLists.txt": head + 'message(FATAL_ERROR "sudo apt-get install what-it-lacks")'}, checkout)
    bazel("query", "@stax//...", code=7, env=env).says("sudo apt-get install what-it-lacks")

    builds.unlink()
    target = f'add_custom_target(stax mkdir bin COMMAND cp "{bazel.logging_helper(calls)}" bin/stax)'
    sandbox.write({"CMakeLists.txt": head + target}, checkout)
    bazel("run", "@stax//:refresh_lock", env=env)
    assert builds.read_text() == "built "
    assert {"bazel-hub", "bazel-lock"} <= set(calls.read_text().split())
