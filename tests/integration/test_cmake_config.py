"""Installed config packages, and find_package for any locked package."""

import pytest

from harness.cmake import compiled, config_package, expect, function_files, own_project, printing


def on_the_machine(sandbox, *packages):
    """Installs config packages where CMake looks by itself, and returns the flag for that."""
    for files in packages:
        prefix = sandbox.write(files, sandbox.root / "machine")
    return f"-DCMAKE_PREFIX_PATH={prefix}"


def test_find_package_gives_the_locked_copy_and_its_version(cmake, sandbox, registry):
    multiarch = sandbox.run("cc", "-print-multiarch").stdout.strip()
    folders = {"Plain": "lib/cmake", "Arch": f"lib/{multiarch}/cmake", "Shared": "share/cmake"}
    for name, folder in folders.items():
        sandbox.publish(registry.ref(f"{name.lower()}:1.2.3"), config_package(name, "1.2.3", 1, folder=folder))
    machine = on_the_machine(sandbox, *(config_package(name, "9.0.0", 9) for name in folders))
    sandbox.manifest([registry.ref(f"{name.lower()}:1.2.3") for name in folders])
    cmake.project("find_package(Plain 1.2 REQUIRED)", "find_package(Arch CONFIG REQUIRED)",
                  expect("Plain_VERSION STREQUAL 1.2.3 AND Arch_VERSION STREQUAL 1.2.3"),
                  cmake.program(printing("plain.h arch.h shared.h", "PLAIN", "ARCH", "SHARED"),
                                "Plain::Plain", "arch::arch", "shared::shared"))

    cmake.configure(machine)

    assert cmake.output() == "1 1 1"


def test_a_version_that_only_the_machine_has_is_not_found(cmake, sandbox, registry):
    sandbox.publish(registry.ref("dep:1.2.3"), config_package("Dep", "1.2.3", 1))
    sandbox.manifest([registry.ref("dep:1.2.3")])
    cmake.project("find_package(Dep 2 REQUIRED)", languages="NONE")

    cmake.refusal(on_the_machine(sandbox, config_package("Dep", "9.0.0", 9))).says("Dep", "1.2.3")


@pytest.mark.usefixtures("build_mode")
def test_packages_find_the_locked_copy_too(cmake, sandbox, registry):
    dep = registry.ref("dep:1.2.3")
    sandbox.publish(dep, config_package("Dep", "1.2.3", 1))
    sandbox.publish(registry.ref("installed:1"), config_package(
        "Installed", "1", 2, "include(CMakeFindDependencyMacro)", "find_dependency(Dep 1.2)",
        "set_property(TARGET Installed::Installed PROPERTY INTERFACE_LINK_LIBRARIES Dep::Dep)"), [dep])
    sandbox.publish(registry.ref("built:1"), function_files("built", "DEP", "dep.h") | own_project(
        "built", "find_package(Dep 1.2 CONFIG REQUIRED)", expect("Dep_VERSION STREQUAL 1.2.3"),
        "target_link_libraries(built PRIVATE Dep::Dep)"), [dep])
    sandbox.manifest([registry.ref("installed:1"), registry.ref("built:1")])
    cmake.project(cmake.program(printing("built.h dep.h", "built()", "DEP"), "Installed::Installed", "built::built"))

    cmake.configure(on_the_machine(sandbox, config_package("Dep", "9.0.0", 9)))

    assert cmake.output() == "1 1"


ZLIB = {"include/zlib.h": "int locked(void);\n", "zlib.c": "int locked(void) { return 5; }\n"}


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("files, keys", [
    pytest.param(ZLIB, {"targets": compiled("zlib")}, id="targets"),
    pytest.param(ZLIB | own_project("zlib"), {}, id="CMakeLists"),
])
def test_a_locked_zlib_beats_the_machines_in_module_and_config_mode(cmake, sandbox, registry, files, keys):
    zlib = registry.ref("zlib:1.3.1")
    sandbox.publish(zlib, files, cmake={"package": "ZLIB"}, **keys)
    modes = {"by_module": "", "by_config": "CONFIG", "only_module": "MODULE"}
    for name, mode in modes.items():
        sandbox.publish(registry.ref(f"{name}:1"), function_files(name, "locked()", "zlib.h") | own_project(
            name, f"find_package(ZLIB 1.3 {mode} REQUIRED)", expect("ZLIB_VERSION STREQUAL 1.3.1"),
            f"target_link_libraries({name} PRIVATE ZLIB::ZLIB)"), [zlib])
    sandbox.manifest([registry.ref(f"{name}:1") for name in modes])
    source = printing("zlib.h " + " ".join(f"{name}.h" for name in modes), "locked()", *(f"{name}()" for name in modes))
    cmake.project("find_package(ZLIB REQUIRED)",
                  cmake.program(source, "ZLIB::ZLIB", *(f"{name}::{name}" for name in modes)))

    assert cmake.output() == "5 5 5 5"


def test_an_upgrade_or_a_removal_leaves_no_old_copy_to_find(cmake, sandbox, registry):
    cmake.project("find_package(Dep QUIET)", 'message(STATUS "found <${Dep_VERSION}>")', languages="NONE")
    for version in ("1.0.0", "2.0.0"):
        sandbox.publish(registry.ref(f"dep:{version}"), config_package("Dep", version, 1))
        sandbox.manifest([registry.ref(f"dep:{version}")])
        assert f"found <{version}>" in cmake.configure().stdout

    sandbox.manifest([])
    assert "found <>" in cmake.configure().stdout


def test_an_absolute_path_outside_the_package_warns_and_names_the_file(cmake, sandbox, registry):
    sandbox.publish(registry.ref("movable:1"), config_package("Movable", "1", 1))
    sandbox.publish(registry.ref("fixed:1"), config_package(
        "Fixed", "1", 1, 'set_target_properties(Fixed::Fixed PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "/usr/include")'))
    sandbox.manifest([registry.ref("movable:1"), registry.ref("fixed:1")])
    cmake.project(languages="NONE")

    result = cmake.configure().says("warning", "FixedConfig.cmake", "/usr/include")

    assert "MovableConfig.cmake" not in result.stderr
