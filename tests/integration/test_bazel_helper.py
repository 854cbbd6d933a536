"""How the rules come by the stax executable, and what it gets from them."""

import pytest

from harness import Executable, build_folder
from harness.bazel import printing, publish_number
from harness.outside import commit_checkout, without_stax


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
def test_rules_from_a_git_url_build_the_helper(bazel, sandbox, registry, tmp_path):
    """The commits have a CMakeLists.txt that builds quickly. test_cmake_helper.py builds the real one."""
    def load_rules(name, last_line):
        head = f'cmake_minimum_required(VERSION 3.25)\nproject(stax NONE)\nfile(APPEND "{builds}" "{name} ")\n'
        bazel.load_rules_from_git(*commit_checkout(sandbox, tmp_path / name, {"CMakeLists.txt": head + last_line}))

    builds, calls = tmp_path / "builds", tmp_path / "calls"
    sandbox.manifest([publish_number(sandbox, registry, "eight", 8)])
    sandbox.write({"stax.lock": ""})
    bazel.program(printing("eight.h", "EIGHT"), "@stax//eight")

    load_rules("lacking", 'message(FATAL_ERROR "sudo apt-get install what-it-lacks")')
    bazel.refusal("//app", env=without_stax(sandbox)).says("sudo apt-get install what-it-lacks")

    load_rules("sound", f'add_custom_target(stax mkdir bin COMMAND cp "{bazel.logging_helper(calls)}" bin/stax)')
    bazel("run", "@stax//:refresh_lock", env=without_stax(sandbox))

    assert bazel.output(env=without_stax(sandbox)) == "8"
    assert builds.read_text().split().count("sound") == 1
    assert {"bazel-hub", "bazel-lock", "bazel-package"} <= set(calls.read_text().split())
