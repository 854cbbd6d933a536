"""Builds that fail, are ended, or run at the same time."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import Executable, Sandbox, stax_executable
from harness.cmake import CMake
from harness.compiling import compiled_in, exec_program, installing, with_makefile, wrapper
from harness.faults import can_mount, leftovers, with_mounts

LIB = {"lib.c": "int lib(void) { return 1; }\n"}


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


@pytest.mark.skipif(not can_mount(), reason="needs user and mount namespaces")
@pytest.mark.parametrize("files", [
    with_makefile("$(CC) -c lib.c", LIB,
                  configure="echo 'char large[9000000] = {1};' | $CC -c -x c - 2>/dev/null; true"),
    with_makefile("echo 'char large[2500000] = {1};' | $(CC) -pipe -c -x c - -o lib.o && cp lib.o other.o", LIB),
], ids=["in a check that says nothing", "under ar"])
def test_a_build_that_has_met_a_full_disk_is_not_kept(cached, sandbox, files):
    cached.declare([cached.publish("lib", files)])
    sandbox.store.mkdir(parents=True)
    script = f"""
        mount -t tmpfs -o size=7m tmpfs '{sandbox.store}'
        "$1" build --compile || echo "exit $?"
        find '{sandbox.store}' -name '*-compiled'"""

    result = sandbox.run(*with_mounts(f"{script}; exit", stax_executable()))

    assert result.says("No space left on device", "free some space").stdout == "exit 2\n"


@pytest.mark.parametrize("victim", ["$$", "$PPID"], ids=["its program", "the compiler"])
def test_a_build_whose_check_was_killed_is_not_kept(cached, sandbox, victim):
    assembler = wrapper(sandbox, "as", f'case "$*" in *check*) kill -KILL {victim} ;; esac; exec /usr/bin/as "$@"')
    cached.declare([cached.publish("lib", with_makefile("$(CC) -c lib.c", LIB, "$CC -c lib.c -o check.o 2>&-; true"))])

    sandbox.stax("build", "--compile", env={"PATH": f"{assembler.parent}:/usr/bin"}, code=2).says("was killed")

    assert cached.entries == []


@pytest.mark.parametrize("commands", ["$(CC) -E lib.c | $(CC) -x c -c - -o lib.o",
                                      "mkfifo never.c; timeout 1 $(CC) -c never.c; rm never.c; $(CC) -c lib.c"])
def test_one_job_is_enough_for_any_use_of_the_compiler(cached, sandbox, commands):
    cached.declare([cached.publish("lib", with_makefile(commands, LIB))])

    assert exec_program(sandbox, env={"CMAKE_BUILD_PARALLEL_LEVEL": 1}).stdout == "1"


@pytest.mark.uninstrumented
def test_a_build_that_prints_600_mb(cached, sandbox):
    noise = "yes some noise of a build that goes on and on | head -c 300000000"
    cached.declare([cached.publish("lib", with_makefile(f"{noise}; $(CC) -c absent.c; {noise}; false", LIB))])
    peak = "import resource, subprocess, sys; code = subprocess.call(sys.argv[1:]); " \
           "print(code, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)"

    result = sandbox.run(sys.executable, "-c", peak, stax_executable(), "build", "--compile")

    code, megabytes = map(int, result.says("absent.c: No such file").stdout.split())
    assert code == 5 and megabytes < 100
    assert sum(log.stat().st_size for log in sandbox.store.glob("v1/logs/*")) < 5_000_000


def test_whoever_waits_for_a_compile_says_so(cached, sandbox):
    started, may_end = sandbox.root / "started", sandbox.root / "may-end"
    pause = f"touch {started}; until rm {may_end} 2>&-; do sleep 0.05; done"
    cached.declare([cached.publish("lib", with_makefile("$(CC) -c lib.c", LIB, pause))])

    def start(*arguments):
        return subprocess.Popen([stax_executable(), *arguments], cwd=sandbox.project, env=sandbox.env, text=True,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    with start("build", "--compile") as first:
        wait_until(started.exists)
        with start("build", "--compile") as second:
            said = second.stderr.readline()
            with start("cache", "gc") as collector:
                said += collector.stderr.readline()
                may_end.touch()
                for process in (first, second, collector):
                    process.communicate()

    assert "waiting for another run that is compiling lib" in said and said.count("waiting") == 2
    assert [process.returncode for process in (first, second, collector)] == [0, 0, 0]


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
def test_roots_failure_leaves_a_users_store_usable(cached):
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        user = Sandbox(Path(folder))
        stax = shutil.copy(stax_executable(), folder)
        user.manifest([cached.publish("lib", with_makefile("[ $$(id -u) != 0 ] && $(CC) -c lib.c", LIB))])
        user.run("chown", "--recursive", "65534:65534", folder)
        as_user = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", stax, "build"]
        user.env["PATH"] = "/usr/bin"
        user.run(*as_user)

        user.run(stax, "build", "--compile", code=5)

        user.run(*as_user, "--compile").says("compiled lib")


@pytest.mark.parametrize("writes, code",
                         [("touch $$base/added", 0), ("chmod u+w $$base/base.h; echo >> $$base/base.h", 5)])
def test_no_later_build_sees_what_a_makefile_writes_into_a_dependency(cached, sandbox, writes, code):
    commands = f"base=$$(pkg-config --variable=prefix base)/include; {writes}; $(CC) -c lib.c"
    cached.declare([{"ref": cached.publish("lib", with_makefile(commands, LIB)), "needs": ["base"]},
                    cached.library("base", 1, installing("base"))])

    result = sandbox.stax("build", "--compile", code=code)

    assert code == 0 or "changes include/base.h in its dependency base" in result.stderr
    sandbox.stax("cache", "verify")


@pytest.mark.parametrize("is_compiled", [True, False])
def test_a_python_tool_leaves_the_store_alone(cached, sandbox, is_compiled):
    files = {"bin/tool": Executable("#!/usr/bin/python3\nimport helper\n"), "bin/helper.py": "print('helped')\n"}
    tools = {"tool": "bin/tool"}
    cached.declare([cached.library("lib", 1, "install(PROGRAMS bin/tool bin/helper.py TYPE BIN)", files=files,
                                   tools=tools)
                    if is_compiled else cached.publish("lib", files, tools=tools)])

    assert sandbox.stax("exec", "--compile", "--", "tool").stdout == "helped\n"
    cached.cmake.project("add_custom_target(run ALL lib::tool)")
    cached.configure()
    assert "helped" in cached.cmake.build().stdout

    sandbox.stax("cache", "verify")


def test_a_program_that_counts_its_coverage_leaves_the_store_alone(cached, sandbox):
    cached.declare([cached.library("lib", 1)])
    cached.call("lib")

    assert cached.run("-DCMAKE_C_FLAGS=--coverage") == (["lib"], "1")

    assert list(sandbox.store.rglob("*.gcda")) == []


def test_a_compiler_that_runs_another_needs_no_second_slot(cached, sandbox):
    cached.declare([cached.publish("lib", with_makefile("$(FC) -c lib.c", LIB))])
    env = {"FC": wrapper(sandbox, "fortran", 'exec $CC "$@"'), "CMAKE_BUILD_PARALLEL_LEVEL": 1}

    assert exec_program(sandbox, env=env).stdout == "1"


def test_what_only_looks_like_trouble_is_none(cached, sandbox):
    scratch = sandbox.root / "conftest.c"
    files = {"lib.c": 'int lib(void) { int unused = sizeof "No space left on device"; return 1; }\n'}
    cached.declare([cached.publish("lib", with_makefile(
        "$(CC) -Wall -c lib.c", files, f"echo 'int a;' > {scratch}; $CC -c {scratch} -o check.o"))])

    assert exec_program(sandbox).stdout == "1"
