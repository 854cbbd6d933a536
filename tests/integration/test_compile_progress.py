"""What a user sees while packages compile, and the order in which they start."""

import os
import pty
import re
import subprocess

from harness import stax_executable
from harness.cmake import function_files
from harness.compiling import with_makefile


def declare_waiting_package(sandbox):
    """Its build ends once the file that this gives is there."""
    go = sandbox.root / "go"
    sandbox.write(with_makefile(f"until [ -e {go} ]; do sleep 0.1; done; $(CC) -Iinclude -c lib.c",
                                function_files("lib", 1)), "lib")
    sandbox.manifest([{"path": "lib"}])
    return go


def build(sandbox, errors):
    return subprocess.Popen([stax_executable(), "build", "--compile"], cwd=sandbox.project,
                            env=sandbox.env | {"TERM": "xterm"}, stderr=errors)


def test_a_terminal_shows_each_running_build_and_its_age(sandbox):
    go = declare_waiting_package(sandbox)
    ours, theirs = pty.openpty()
    shown = b""
    with build(sandbox, theirs) as stax:
        os.close(theirs)
        try:
            while piece := os.read(ours, 4096):
                shown += piece
                if re.search(rb" [1-9]\d* s  lib", shown):
                    go.touch()
        except OSError:  # Linux's way to say that the other end has closed.
            pass
    os.close(ours)

    assert stax.returncode == 0 and b" 0 s  lib" in shown
    assert b" s  lib" not in shown.rpartition(b"\x1b[J")[2]


def test_a_log_gets_a_line_while_nothing_else_is_said(sandbox):
    go = declare_waiting_package(sandbox)
    with build(sandbox, subprocess.PIPE) as stax:
        line = next(line for line in stax.stderr if line.startswith(b"still"))
        go.touch()
        rest = stax.stderr.read()

    assert re.fullmatch(rb"still at work on lib.* for \d+ s\n", line)
    assert stax.returncode == 0 and b"\x1b" not in rest


def test_the_package_with_the_longest_chain_above_it_starts_first(cached):
    alone, low = cached.library("alone", 1), cached.library("low", 1)
    cached.declare([alone, {"ref": cached.library("top", 1), "needs": ["low"]}, low])
    cached.call("top")

    result = cached.configure(env={"CMAKE_BUILD_PARALLEL_LEVEL": 1})

    assert re.findall(r"^compiling (\w+)", result.stderr, re.MULTILINE)[0] == "low"
    [log] = [text for file in cached.sandbox.store.rglob("*-compiled.log")
             if "package: low" in (text := file.read_text())]
    assert re.search(r"^stax: that took [\d.]+ s, as one job$", log, re.MULTILINE)
    assert re.search(r"^stax: that took [\d.]+ s, with compiles of [\d.]+ s$", log, re.MULTILINE)
