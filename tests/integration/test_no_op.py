"""What stax does when there is nothing to do, seen through strace."""

import re

import pytest

from harness import stax_executable

SLOW_LIBRARIES = ("libcurl", "libarchive")
CHANGING_CALLS = ("mkdir|rmdir|rename|unlink|link|symlink|mknod|creat|f?truncate|f?chmod|[fl]?chown|utime|fallocate"
                  "|[fl]?setxattr")


@pytest.fixture
def built(sandbox, registry):
    """A built project that needs `lib`, which needs `base`, and the local package `util`."""
    sandbox.publish(registry.ref("base:2.0.0"))
    sandbox.publish(registry.ref("lib:1.0.0"), packages=[registry.ref("base:2.0.0")], env={"LIB_HOME": "${root}"})
    sandbox.manifest([], "util")
    sandbox.manifest([registry.ref("lib:1.0.0"), "./util"])
    sandbox.stax("build")


@pytest.fixture
def loads_on_demand(sandbox):
    linked = sandbox.run("ldd", stax_executable()).stdout
    if any(library in linked for library in SLOW_LIBRARIES):
        pytest.skip("this stax was built with STAX_LOAD_ON_DEMAND=OFF")


def traced(sandbox, *arguments, **options):
    """The system calls of one run, one a line."""
    log = sandbox.root / "strace.log"
    sandbox.run("strace", "-f", "-qq", "-o", log, stax_executable(), *arguments, **options)
    return [line.split(maxsplit=1)[1] for line in log.read_text().splitlines()]


def matching(calls, pattern):
    return [call for call in calls if re.match(pattern, call)]


def writes(calls):
    return matching(calls, rf"({CHANGING_CALLS})\w*\(|open\w*\(.*O_(WRONLY|RDWR|CREAT|TRUNC)")


def connections(calls):
    return matching(calls, r"(socket|connect)\(")


def threads(calls):
    return matching(calls, r"(clone3?|v?fork)\(")


def slow_libraries(calls):
    return [library for library in SLOW_LIBRARIES if matching(calls, rf"open.*/{library}\.so")]


def test_the_trace_shows_work(sandbox, built):
    calls = traced(sandbox, "build", "--no-cache")
    assert writes(calls) and connections(calls) and threads(calls)
    assert slow_libraries(calls) == list(SLOW_LIBRARIES)


@pytest.mark.parametrize("command", ["--version", "build", "build --frozen", "build --json", "tree", "why base", "env",
                                     "exec -- true"])
def test_no_request_no_write_and_no_slow_library(sandbox, registry, built, loads_on_demand, command):
    with registry.recording() as requests:
        calls = traced(sandbox, *command.split())
    assert requests == []
    assert connections(calls) + writes(calls) + threads(calls) + slow_libraries(calls) == []


@pytest.mark.parametrize("soname, package", [("libcurl.so.4", "libcurl4"), ("libarchive.so.13", "libarchive13")])
@pytest.mark.parametrize("fault", ["not a library", "another library"])
def test_a_broken_library_stops_only_what_needs_it(sandbox, built, loads_on_demand, soname, package, fault):
    folder = sandbox.write({soname: "", "empty.c": ""}, sandbox.root / "libraries")
    if fault == "another library":
        sandbox.run("gcc", "-shared", "empty.c", "-o", soname, cwd=folder)
    broken = {"LD_LIBRARY_PATH": folder}
    sandbox.stax("build", "--no-cache", env=broken, code=2).says(f"cannot load {soname}", f"apt-get install {package}")
    assert list(sandbox.build(env=broken)) == ["base", "lib", "util"]
