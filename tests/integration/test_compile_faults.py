"""Builds that fail, are ended, or run at the same time."""

import os
import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import stax_executable
from harness.cmake import CMake
from harness.compiling import compiled_in, wrapper
from harness.faults import can_mount, leftovers, with_mounts


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(process):
    try:
        return ") Z " not in Path(f"/proc/{process}/stat").read_text()
    except OSError:
        return False


@pytest.mark.parametrize("expression, line, step, cause", [
    ("no_such_name", "", "compile", "lib.c:2:24: error: 'no_such_name' undeclared"),
    (1, 'message(FATAL_ERROR "needs a teapot")', "configure", "needs a teapot"),
])
def test_a_failure_names_the_package_the_error_and_the_log(cached, sandbox, expression, line, step, cause):
    cached.declare([cached.library("lib", expression, line)])
    cached.call("lib")

    said = cached.refusal().says("exit 5", f"lib failed to {step}", cause, "stax.yaml:4", "build: subproject").stderr

    assert cause.partition(": ")[2] in Path(re.search(r"its log is (\S+)", said)[1]).read_text()
    assert cached.entries == [] and not leftovers(sandbox) and not (sandbox.project / "stax.lock").exists()


@pytest.mark.newest_tools
@pytest.mark.parametrize("caller, ending", [("stax", signal.SIGKILL), ("stax", signal.SIGINT),
                                            ("cmake", signal.SIGKILL)])
def test_an_ended_build_leaves_no_compiler_and_no_entry(cached, sandbox, caller, ending):
    started = sandbox.root / "started"
    launcher = wrapper(sandbox, "stall", f"echo $$ > {started}.new; mv {started}.new {started}; exec sleep 1000")
    cached.declare([cached.library("lib", 1)])
    cached.call("lib", before=f"set(CMAKE_C_COMPILER_LAUNCHER {launcher})")
    command = {"stax": [stax_executable(), "build", "--compile"], "cmake": ["cmake", "-B", sandbox.root / "ended"]}
    env = sandbox.env | ({"CMAKE_C_COMPILER_LAUNCHER": str(launcher)} if caller == "stax" else {})
    with subprocess.Popen(command[caller], cwd=sandbox.project, env=env) as process:
        wait_until(lambda: started.exists() or process.poll() is not None)
        os.kill(process.pid, ending)

    wait_until(lambda: not is_running(int(started.read_text())))
    assert cached.entries == []
    cached.call("lib")
    assert cached.run() == (["lib"], "1")
    assert not leftovers(sandbox)


@pytest.mark.skipif(not can_mount(), reason="needs user and mount namespaces")
def test_a_full_disk(cached, sandbox):
    cached.declare([cached.library("lib", "large[1]", files={"include/lib.h": "static char large[9000000] = {1};"})])
    sandbox.store.mkdir(parents=True)
    script = f"""
        mount -t tmpfs -o size=6m tmpfs '{sandbox.store}'
        "$1" build --compile || echo "exit $?"
        find '{sandbox.store}' -name '*-compiled' -o -name '.stax-draft*'
        mount -o remount,size=100m '{sandbox.store}'"""

    result = sandbox.run(*with_mounts(script, stax_executable(), "build", "--compile"))

    assert result.says("No space left on device", "free some space", "compiled lib").stdout == "exit 2\n"


def test_configures_that_need_one_entry_compile_it_once(cached, sandbox):
    reference = cached.library("lib", 1, "execute_process(COMMAND sleep 2)")
    for name in "abc":
        sandbox.manifest([reference], name, policy={"build": "cached"})
        cached.cmake.project(under=name)

    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda name: CMake(sandbox, name).configure(cwd=name), "abc"))

    assert sum((compiled_in(result) for result in results), []) == ["lib"]


def test_a_compiler_that_is_missing_or_refuses_its_flags(cached, sandbox):
    cached.declare([cached.library("lib", 1)])

    sandbox.stax("build", "--compile", env={"CC": "absent-cc"}, code=2).says("absent-cc", "not found")
    sandbox.stax("build", "--compile", env={"CFLAGS": "-fno-such-flag"}, code=2).says("-fno-such-flag")
