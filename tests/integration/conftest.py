"""The fixtures that all integration tests share."""

import signal
import uuid

import pytest

pytest.register_assert_rewrite("harness")

from harness import Namespace, Registry, Sandbox, ScriptedServer, build_folder, closed_port  # noqa: E402
from harness.bazel import Bazel, has_bzlmod, has_real_cc_rules  # noqa: E402
from harness.cmake import CMake, can_build_modules, find_newest_cmake, number_header, printing  # noqa: E402
from harness.compiling import CachedProject  # noqa: E402
from harness.faults import build_saboteur  # noqa: E402
from harness.manual import Reader  # noqa: E402
from harness.required import required_but_missing  # noqa: E402


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and would hand that down to every stax that a test interrupts.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_itemcollected(item):
    """A test joins the later passes through the tools that it uses. A slow one joins only those that it names."""
    if item.get_closest_marker("release"):
        return
    if "bazel" in item.fixturenames:
        item.add_marker("bazel")
    if {"bazel", "build_mode", "cmake"} & set(item.fixturenames):
        item.add_marker("newest_tools")


@pytest.fixture
def sandbox(request, tmp_path):
    """An empty project folder with a home, a store and an environment of its own. With `bazel`, it is that one's."""
    return request.getfixturevalue("bazel").sandbox if "bazel" in request.fixturenames else Sandbox(tmp_path)


@pytest.fixture(scope="session")
def registry_server(tmp_path_factory):
    with Registry(tmp_path_factory.mktemp("registry")) as server:
        yield server


@pytest.fixture
def registry(registry_server):
    """A real registry, seen through a namespace that no other test uses."""
    return Namespace(registry_server, f"t{uuid.uuid4().hex[:8]}")


@pytest.fixture
def server():
    """A loopback server that answers as the test tells it to, for what a real registry will not do."""
    with ScriptedServer() as scripted:
        yield scripted


@pytest.fixture
def cmake(sandbox):
    """A build folder for the sandbox's project, with STAX naming the executable under test."""
    return CMake(sandbox)


@pytest.fixture(params=["cached", "subproject"])
def build_mode(request, sandbox):
    """Runs a test under each `policy: {build: ...}`. That matters only where a fetched package has sources."""
    sandbox.env["STAX_BUILD"] = request.param
    return request.param


@pytest.fixture
def modules_toolchain(sandbox):
    """Makes the sandbox build with CMake 4 and Clang 19, which can compile C++20 modules."""
    if not can_build_modules():
        pytest.skip("needs conda-forge's CMake 4, clang-19 and clang-tools-19")
    # The other programs of conda's folder would hide the machine's.
    folder = sandbox.write({}, sandbox.root / "newest-cmake")
    (folder / "cmake").symlink_to(find_newest_cmake())
    sandbox.env |= {"PATH": f"{folder}:{sandbox.env['PATH']}", "CC": "clang-19", "CXX": "clang++-19"}


@pytest.fixture
def cached(sandbox, registry):
    """A CMake project under `policy: {build: cached}`."""
    return CachedProject(sandbox, registry)


@pytest.fixture(scope="session")
def bazel_server(tmp_path_factory):
    with Bazel(Sandbox(tmp_path_factory.mktemp("bazel"))) as bazel:
        yield bazel


@pytest.fixture
def bazel(bazel_server):
    """A running Bazel, in a project that loads the rules and has nothing else."""
    bazel_server.start_over()
    return bazel_server


@pytest.fixture(scope="session")
def installation(tmp_path_factory):
    """The prefix of an installed stax."""
    installer = Sandbox(tmp_path_factory.mktemp("installed"))
    installer.run("cmake", "--install", build_folder(), "--prefix", installer.project)
    return installer.project


@pytest.fixture
def reader(sandbox, registry, installation):
    """Someone who does what the manual shows."""
    with closed_port() as dead_proxy:
        yield Reader(sandbox, registry, installation, dead_proxy)


@pytest.fixture
def program_on_fmt(sandbox, reader):
    """A project whose main.cpp prints 10, by way of the manual's package fmt."""
    reader.publish("fmt:10.2.1", number_header("fmt", 10))
    sandbox.manifest([reader.ref("fmt:10.2.1")])
    sandbox.write({"main.cpp": printing("fmt.h", "FMT")})


@pytest.hookimpl(tryfirst=True)  # before a mark can skip the test
def pytest_runtest_setup(item):
    if missing := required_but_missing():
        pytest.fail(f"STAX_TEST_REQUIRE names what is not here: {' '.join(missing)}", pytrace=False)
    if item.get_closest_marker("bzlmod") and not has_bzlmod():
        pytest.skip(f"{item.name} needs Bzlmod, and the Bazel on PATH is older than 7")
    if item.get_closest_marker("rules_cc") and not has_real_cc_rules():
        pytest.skip(f"{item.name} needs the real C++ rules, and this Bazel has a stand-in")


@pytest.fixture(scope="session")
def saboteur(tmp_path_factory):
    return build_saboteur(tmp_path_factory.mktemp("saboteur"))
