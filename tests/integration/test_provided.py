"""Libraries that the machine supplies. It has zlib and OpenSSL."""

import re
from pathlib import Path

import pytest

from harness.bazel import printing as printing_in_bazel
from harness.cmake import config_package, function_files, number_header, own_project, printing
from harness.compiling import compiled_in
from harness.team_catalog import TeamCatalog

ZLIB_VERSION = re.search(r'define ZLIB_VERSION "(.*)"', Path("/usr/include/zlib.h").read_text())[1]
ON_ZLIB = printing("zlib.h", "(int)compressBound(0)")
EMPTY_BOUND = "13"


def library_on_zlib(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", "compressBound(0)", "zlib.h") | own_project(
        "lib", "find_package(ZLIB REQUIRED)\ntarget_link_libraries(lib PRIVATE ZLIB::ZLIB)"))
    return registry.ref("lib:1")


def test_the_lock_has_its_name_and_range_and_nothing_of_the_machine(sandbox):
    sandbox.manifest([{"provided": "zlib", "version": ">=1.2"}])
    assert sandbox.build()["zlib"]["version"] == ZLIB_VERSION
    lock = sandbox.read("stax.lock")
    assert "zlib" in lock and ">=1.2" in lock and ZLIB_VERSION not in lock and "/usr" not in lock
    sandbox.stax("build", "--frozen", "--offline")
    assert [one["name"] for one in sandbox.stax("sbom").json()["components"]] == ["zlib"]
    assert "zlib" in sandbox.stax("tree").stdout
    for command in ("licenses", "outdated", "update"):
        sandbox.stax(command)


@pytest.mark.parametrize(("lines", "target"), [("", "zlib::zlib"), ("find_package(ZLIB REQUIRED)", "ZLIB::ZLIB")])
def test_it_has_a_target(sandbox, cmake, lines, target):
    sandbox.manifest([{"provided": "zlib"}])
    cmake.project(lines, cmake.program(ON_ZLIB, target))
    assert not cmake.configure().stderr
    assert cmake.output() == EMPTY_BOUND


def test_the_components_of_its_own_cmake_package_work(sandbox, cmake):
    sandbox.manifest([{"provided": "openssl", "version": ">=3"}])
    cmake.project("find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)",
                  cmake.program(printing("openssl/crypto.h", "OPENSSL_version_major()"), "OpenSSL::Crypto"))
    assert cmake.output() == "3"


def test_a_package_can_need_it(sandbox, registry, cmake, build_mode):
    sandbox.manifest([library_on_zlib(sandbox, registry), {"provided": "zlib"}], policy={"undeclared": "deny"})
    cmake.project(cmake.program(printing("lib.h", "lib()"), "lib::lib"))
    assert cmake.output() == EMPTY_BOUND
    assert sandbox.stax("why", "zlib", "--json").json()["total"] == 2


def test_a_published_package_can_declare_it(sandbox, registry, cmake):
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), [{"provided": "zlib", "version": ">=1"}])
    sandbox.manifest([registry.ref("lib:1")])
    cmake.project(cmake.program(ON_ZLIB, "lib::lib"))
    assert cmake.output() == EMPTY_BOUND


def test_one_that_has_only_a_cmake_package(sandbox, cmake):
    prefix = sandbox.write(config_package("Thing", "1.2.0", 6), sandbox.root / "prefix")
    sandbox.manifest([{"provided": "thing", "version": "^1.1"}])
    cmake.project(cmake.program(printing("thing.h", "THING"), "thing::thing"))
    cmake.configure(f"-DCMAKE_PREFIX_PATH={prefix}")
    assert cmake.output() == "6"


def test_in_bazel(sandbox, registry, bazel):
    bazel.declare([library_on_zlib(sandbox, registry), {"provided": "zlib"}])
    bazel.program(printing_in_bazel("lib.h zlib.h", "lib() + (int)compressBound(0)"), "@stax//lib", "@stax//zlib")
    assert bazel.output() == "26"


def test_in_pkg_config(sandbox, registry):
    sandbox.manifest([library_on_zlib(sandbox, registry), {"provided": "zlib"}])
    sandbox.write({"app.c": printing("lib.h", "lib()")})
    sandbox.stax("exec", "--compile", "--", "sh", "-c", "cc app.c $(pkg-config --cflags --libs --static lib zlib)")
    assert sandbox.run("./a.out").stdout == EMPTY_BOUND


def test_one_that_is_missing_ends_with_2_and_the_command_that_installs_it(sandbox):
    team = TeamCatalog(sandbox)
    team.write("thing", {"system": {"pkgConfig": ["thing"], "apt": ["libthing-dev"]}})
    sandbox.manifest([{"provided": "thing"}])
    sandbox.stax("build", code=2).says("thing is provided", "apt-get install", "libthing-dev", "stax.yaml:")


def test_so_does_one_of_another_version(sandbox):
    sandbox.manifest([{"provided": "zlib", "version": ">=9"}])
    sandbox.stax("build", code=2).says(ZLIB_VERSION, ">=9")


def test_add_writes_the_entry(sandbox):
    team = TeamCatalog(sandbox)
    added = sandbox.stax("add", "--provided", "ZLIB@>=1.2")
    assert "zlib::zlib" in added.stdout and "warning" not in added.stderr
    entry = team.entries()["zlib"]
    assert (entry["provided"], entry["version"], entry["system"]["apt"]) == ("zlib", ">=1.2", ["zlib1g-dev"])
    sandbox.stax("remove", "zlib")
    assert not team.entries()


@pytest.mark.parametrize(("arguments", "fact"), [
    (["--provided", "nosuchlib"], "nosuchlib is provided"), (["--provided", "nosuchlib", "--json"], "is provided"),
    (["--provided", "zlib@>=9"], "does not fit >=9"), (["thing"], "libthing-dev")])
def test_add_warns_of_one_that_the_machine_lacks_and_prints_no_link_line(sandbox, arguments, fact):
    team = TeamCatalog(sandbox)
    team.write("thing", {"system": {"pkgConfig": ["thing"], "apt": ["libthing-dev"]}})
    assert "target_link_libraries" not in sandbox.stax("add", *arguments).says("warning: ", fact).stdout
    assert len(team.entries()) == 1
    sandbox.stax("build", code=2).says(fact)


@pytest.fixture
def locked_zlib(sandbox, registry):
    """It is not the machine's, and no program could link it."""
    sandbox.publish(registry.ref("zlib:1.3"), {"include/zlib.h": "#error the locked copy"})
    sandbox.manifest([registry.ref("zlib:1.3")])
    sandbox.stax("build")
    sandbox.run("rm", "-rf", sandbox.store)
    lock = sandbox.read("stax.lock")
    yield
    assert sandbox.read("stax.lock") == lock


@pytest.mark.parametrize("value", ["zlib", "ALL"])
@pytest.mark.parametrize("is_variable", [True, False])
def test_a_packager_takes_packages_from_the_machine(sandbox, cmake, locked_zlib, value, is_variable):
    cmake.project("find_package(ZLIB REQUIRED)", cmake.program(ON_ZLIB, "ZLIB::ZLIB", "zlib::zlib"),
                  call="stax_add_packages(FROZEN OFFLINE)")
    sandbox.env |= {} if is_variable else {"STAX_PROVIDED": value}
    cmake.configure(*[f"-DSTAX_PROVIDED={value}"] * is_variable)
    assert cmake.output() == EMPTY_BOUND


def test_also_in_bazel(sandbox, bazel, locked_zlib):
    bazel.program(ON_ZLIB, "@stax//zlib")
    assert bazel.output(env={"STAX_PROVIDED": "zlib"}) == EMPTY_BOUND


def test_a_name_that_the_project_lacks_is_an_error(sandbox, locked_zlib):
    sandbox.stax("build", env={"STAX_PROVIDED": "zlob"}, code=1).says("STAX_PROVIDED", "zlob", "zlib")


def test_what_is_compiled_on_the_machines_copy_is_not_taken_for_the_locked_one(sandbox, registry, cached):
    own = {"include/zlib.h": "#define compressBound(size) 7"}
    cached.declare([library_on_zlib(sandbox, registry), cached.publish("zlib", own)])
    cached.call("lib")
    assert compiled_in(cached.configure("-DSTAX_PROVIDED=zlib")) == ["lib"]
    assert cached.cmake.output() == EMPTY_BOUND
    assert cached.run() == (["lib"], "7")
