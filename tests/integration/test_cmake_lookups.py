"""However a build looks for a locked package, it gets that one. The machine has zlib, libpng and others."""

import re

import pytest

from harness.cmake import (CMake, cmake_lists, compiled, config_package, expect, function_files, number_header,
                           own_project, printing)
from harness.compiling import installing

pytestmark = pytest.mark.newest_tools


def publish(sandbox, registry, name, *lines, value=1, headers="", files=None, published_as=None, tag="1"):
    """A project whose one library has `int <name>(void)`."""
    reference = registry.ref(f"{published_as or name}:{tag}")
    sandbox.publish(reference, function_files(name, value, headers) | own_project(name, *lines) | (files or {}))
    return reference


def zlib_lookalike(sandbox, registry, kind="subproject", cmake=None):
    """It has the machine's names, but another function. As zlib does, the subproject generates a header."""
    header = '#include "zconf.h"\nint locked_z(void);\n'
    source = '#include "zlib.h"\nint locked_z(void) { return LOCKED; }\n'
    reference = registry.ref("squeeze:1.3")
    if kind == "subproject":
        lists = cmake_lists(
            "squeeze", "configure_file(zconf.h.in zconf.h)", "include_directories(${PROJECT_BINARY_DIR})",
            "add_library(squeeze STATIC z.c)", "set_target_properties(squeeze PROPERTIES OUTPUT_NAME z)",
            "install(FILES zlib.h ${PROJECT_BINARY_DIR}/zconf.h DESTINATION include)")
        sandbox.publish(reference, {"zlib.h": header, "z.c": source, "zconf.h.in": "#define LOCKED 7\n",
                                    "zlib.pc.in": "", "CMakeLists.txt": lists})
        return reference
    files = {"include/zlib.h": header, "include/zconf.h": "#define LOCKED 7\n"}
    if kind == "targets":
        sandbox.publish(reference, files | {"z.c": source, "zlib.pc.in": ""},
                        targets={"z": {"includes": ["include"], "sources": ["z.c"]}})
    else:
        sandbox.publish(reference, files | {
            "lib/libz.a": cmake.library("int locked_z(void) { return 7; }", "libz.a"),
            "lib/pkgconfig/zlib.pc": "prefix=/usr\nlibdir=/usr/lib\nName: zlib\nDescription: z\nVersion: 1.3\n"
                                     "Cflags: -I${prefix}/include\nLibs: -L${libdir} -lz\n"})
    return reference


PKG_CONFIG = "find_package(PkgConfig REQUIRED)\npkg_check_modules(Z REQUIRED IMPORTED_TARGET zlib>=1.3)\n"
FIND_BOTH = "find_library(Z_LIBRARY z REQUIRED)\nfind_path(Z_INCLUDE_DIR zlib.h REQUIRED)\n"
WAYS = {
    "module_target": "find_package(ZLIB 1.3 REQUIRED)\ntarget_link_libraries({0} PRIVATE ZLIB::ZLIB)",
    "module_variables": "find_package(ZLIB MODULE REQUIRED)\ntarget_link_libraries({0} PRIVATE ${{ZLIB_LIBRARIES}})\n"
                        "target_include_directories({0} PRIVATE ${{ZLIB_INCLUDE_DIRS}})",
    "pkg_config_target": PKG_CONFIG + "target_link_libraries({0} PRIVATE PkgConfig::Z)",
    "pkg_config_names": PKG_CONFIG + "target_link_libraries({0} PRIVATE ${{Z_LIBRARIES}})\n"
                                     "target_include_directories({0} PRIVATE ${{Z_INCLUDE_DIRS}})",
    "pkg_config_flags": PKG_CONFIG + "target_link_libraries({0} PRIVATE ${{Z_LDFLAGS}})\n"
                                     "target_compile_options({0} PRIVATE ${{Z_CFLAGS}})",
    "find_library": FIND_BOTH + "target_link_libraries({0} PRIVATE ${{Z_LIBRARY}})\n"
                                "target_include_directories({0} PRIVATE ${{Z_INCLUDE_DIR}})",
    "imported": FIND_BOTH + "add_library({0}::z UNKNOWN IMPORTED)\nset_target_properties({0}::z PROPERTIES "
                            "IMPORTED_LOCATION ${{Z_LIBRARY}} INTERFACE_INCLUDE_DIRECTORIES ${{Z_INCLUDE_DIR}})\n"
                            "target_link_libraries({0} PRIVATE {0}::z)",
}


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("kind", ["subproject", "targets", "prebuilt"])
@pytest.mark.parametrize("generator", ["Ninja", pytest.param("Unix Makefiles", marks=pytest.mark.release)])
def test_each_way_of_looking_finds_the_locked_copy(sandbox, registry, kind, generator):
    cmake = CMake(sandbox, generator=generator)
    users = [publish(sandbox, registry, way, code.format(way), value="locked_z() + LOCKED", headers="zlib.h")
             for way, code in WAYS.items()]
    sandbox.manifest([*users, zlib_lookalike(sandbox, registry, kind, cmake)])
    for way, code in WAYS.items():
        program = cmake.program(printing(f"{way}.h zlib.h", f"{way}()", "locked_z()", "LOCKED"), f"{way}::{way}",
                                name=f"in_{way}", under=way)
        sandbox.write({"CMakeLists.txt": f"{program}\n{code.format(f'in_{way}')}\n"}, way)
    cmake.project(*(f"add_subdirectory({way})" for way in WAYS))

    for _ in range(2):
        assert "Warning" not in cmake.configure().stderr
        cmake.build()
        assert {sandbox.run(cmake.folder / way / f"in_{way}").stdout for way in WAYS} == {"14 7 7"}


@pytest.mark.usefixtures("build_mode")
def test_a_library_that_was_found_reaches_only_the_targets_that_use_it(cmake, sandbox, registry):
    sandbox.manifest([zlib_lookalike(sandbox, registry), publish(sandbox, registry, "other")])
    cmake.project(FIND_BOTH, "find_package(Other REQUIRED)",
                  cmake.program(printing("other.h", "other()"), "Other::Other"))

    assert cmake.output() == "1"
    assert not list(cmake.folder.rglob("z.c.o"))


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("item", ["z", "-lz"])
def test_a_plain_library_name_means_the_locked_copy(cmake, sandbox, registry, item):
    sandbox.manifest([publish(sandbox, registry, "user", f"target_link_libraries(user PRIVATE {item})",
                              value="locked_z()", headers="zlib.h"), zlib_lookalike(sandbox, registry)])
    cmake.project(cmake.program(printing("user.h zlib.h", "user()", "LOCKED"), "user::user", item))

    assert cmake.output() == "7 7"


@pytest.mark.usefixtures("build_mode")
def test_the_locked_copy_comes_before_a_prefix_path(cmake, sandbox, registry):
    other = sandbox.write({"include/zlib.h": "#error\n", "lib/libz.a": "!<arch>\n"}, sandbox.root / "other")
    sandbox.manifest([zlib_lookalike(sandbox, registry)])
    cmake.project(cmake.program(printing("zlib.h", "locked_z()")), WAYS["find_library"].format("app"))

    cmake.configure(f"-DCMAKE_PREFIX_PATH={other}")
    assert cmake.output() == "7"


def test_a_search_is_repeated_after_an_upgrade(cmake, sandbox, registry):
    cmake.project("find_path(WHERE level.h REQUIRED)", "include_directories(${WHERE})",
                  cmake.program(printing("level.h", "LEVEL")))
    for number in (1, 2):
        sandbox.publish(registry.ref(f"level:{number}"), number_header("level", number))
        sandbox.manifest([registry.ref(f"level:{number}")])
        assert cmake.output() == str(number)


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("before, after, facts", [
    ("find_package(ZLIB REQUIRED)", "", ["find_package(ZLIB) ran before stax_add_packages()"]),
    ("find_library(OLD z REQUIRED)", "", ["copy of squeeze that is not the locked one", "OLD=/usr/", "-UOLD"]),
    ("", "find_path(ZLIB_INCLUDE_DIR zlib.h PATHS /usr/include NO_DEFAULT_PATH)", ["ZLIB_INCLUDE_DIR=/usr/include"]),
])
def test_where_the_machines_copy_wins_a_warning_says_so(cmake, sandbox, registry, before, after, facts):
    sandbox.manifest([zlib_lookalike(sandbox, registry)])
    cmake.project(after, call=f"{before}\nstax_add_packages()")

    warnings = " ".join(cmake.configure().stderr.split())

    assert all(fact in warnings for fact in facts), warnings


@pytest.mark.usefixtures("build_mode")
def test_a_package_answers_to_the_names_in_its_files(cmake, sandbox, registry):
    user = publish(sandbox, registry, "user", "find_package(a REQUIRED)", "target_link_libraries(user PRIVATE a::a)",
                   value="a() + 1", headers="a.h")
    provider = publish(sandbox, registry, "a", "install(TARGETS a EXPORT set)",
                       "set_target_properties(a PROPERTIES EXPORT_NAME core",
                       "  INTERFACE_INCLUDE_DIRECTORIES $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)",
                       "install(EXPORT set NAMESPACE Acme:: FILE AcmeKitConfig.cmake DESTINATION cmake)",
                       published_as="a-cpp")
    sandbox.manifest([user, provider])
    cmake.project(*(f"find_package({name} REQUIRED)" for name in ("A-CPP", "liba", "AcmeKit")),
                  cmake.program(printing("user.h a.h", "user()", "a()"), "user::user", "Acme::core"))

    assert cmake.output() == "2 1"


@pytest.mark.usefixtures("build_mode")
def test_a_concluded_name_does_not_take_a_module_for_something_else(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "git", published_as="libgit"),
                      publish(sandbox, registry, "GSL", published_as="guidelines")])
    cmake.project("find_package(Git REQUIRED)", expect("EXISTS ${GIT_EXECUTABLE}"),
                  "find_package(GSL CONFIG QUIET)", expect("NOT GSL_FOUND"))

    cmake.configure()


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("kind", ["subproject", "config"])
def test_a_packages_own_module_runs_and_finds_the_locked_copy(cmake, sandbox, registry, kind):
    module = """
        find_path(Zstd_INCLUDE_DIR zstd.h)
        find_library(Zstd_LIBRARY zstd)
        include(FindPackageHandleStandardArgs)
        find_package_handle_standard_args(Zstd REQUIRED_VARS Zstd_LIBRARY Zstd_INCLUDE_DIR)
        add_library(CURL::zstd INTERFACE IMPORTED)
        target_link_libraries(CURL::zstd INTERFACE ${Zstd_LIBRARY})
        target_include_directories(CURL::zstd INTERFACE ${Zstd_INCLUDE_DIR})
        """
    user = publish(sandbox, registry, "user", "list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)",
                   "find_package(Zstd REQUIRED)", "target_link_libraries(user PRIVATE CURL::zstd)", value="zstd()",
                   headers="zstd.h", files={"cmake/FindZstd.cmake": module})
    if kind == "subproject":
        publish(sandbox, registry, "zstd", value=5)
    else:
        sandbox.publish(registry.ref("zstd:1"), config_package("zstd", "1", 0) | {
            "include/zstd.h": "int zstd(void);\n",
            "lib/libzstd.a": cmake.library("int zstd(void) { return 5; }", "z.a")})
    sandbox.manifest([user, registry.ref("zstd:1")])
    cmake.project(cmake.program(printing("user.h", "user()"), "user::user"))

    assert cmake.output() == "5"


def fetches_inner(address):
    return ["include(FetchContent)", f"FetchContent_Declare(Inner {address})", "FetchContent_MakeAvailable(Inner)"]


@pytest.mark.usefixtures("build_mode")
def test_fetch_content_gets_the_locked_copy(cmake, sandbox, registry):
    lines = fetches_inner(f"GIT_REPOSITORY {sandbox.root}/nowhere")
    outer = publish(sandbox, registry, "outer", *lines, "target_link_libraries(outer PRIVATE inner)",
                    expect("EXISTS ${inner_SOURCE_DIR}/inner.c"), value="inner() + 1", headers="inner.h")
    sandbox.manifest([outer, publish(sandbox, registry, "inner", value=4)])
    cmake.project(*lines, cmake.program(printing("outer.h inner.h", "outer()", "inner()"), "outer::outer", "inner"))

    assert "Warning" not in cmake.configure().stderr
    assert cmake.output() == "5 4"


def test_what_a_package_downloads_is_named(cmake, sandbox, registry, build_mode):
    inner = sandbox.write(function_files("inner", 4) | own_project("inner"), sandbox.root / "inner")
    sandbox.manifest([publish(sandbox, registry, "outer", *fetches_inner(f"URL {inner}"),
                              f"file(DOWNLOAD file://{inner}/inner.c ${{PROJECT_BINARY_DIR}}/copy.c)")])
    cmake.project()

    deeds = {"subproject": ["gets inner through FetchContent", f"may download file://{inner}/inner.c"],
             "cached": [f"downloads {inner},", f"downloads file://{inner}/inner.c"]}
    for _ in range(2):
        warnings = cmake.configure().stderr
        for deed in deeds[build_mode]:
            assert re.search(f"outer(: it)? {re.escape(deed)}", warnings), warnings


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("request_, found", [
    ("1.2", True), ("9", False), ("1.2.0 EXACT", True), ("COMPONENTS extra", True), ("COMPONENTS nonsense", False),
    ("OPTIONAL_COMPONENTS nonsense", True),
])
def test_versions_and_components_are_judged(cmake, sandbox, registry, request_, found):
    sandbox.manifest([publish(sandbox, registry, "suite", "add_library(suite_extra INTERFACE)", tag="pre-1.2.0")])
    cmake.project(f"find_package(suite {request_} QUIET)", expect(f"{'' if found else 'NOT'} suite_FOUND"),
                  expect("NOT suite_nonsense_FOUND"))

    cmake.configure()


@pytest.mark.usefixtures("build_mode")
def test_a_modules_variables_for_single_libraries_are_set(cmake, sandbox, registry):
    lines = ("add_library(crypto crypto.c)", "install(DIRECTORY include/ DESTINATION include)")
    files = function_files("crypto", 6) | {"include/openssl/ssl.h": ""}
    sandbox.manifest([publish(sandbox, registry, "ssl", *lines, "target_include_directories(crypto PUBLIC include)",
                              files=files, published_as="openssl", tag="3.1.0")])
    cmake.project("find_package(OpenSSL REQUIRED)", expect("OPENSSL_VERSION_MINOR EQUAL 1"),
                  cmake.program(printing("crypto.h", "crypto()"), "${OPENSSL_CRYPTO_LIBRARY}"))

    assert cmake.output() == "6"


def test_a_config_file_offers_its_modules_though_its_target_exists(cached):
    files = {"libConfig.cmake": 'if(NOT TARGET lib::lib)\n'
                                '  list(APPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")\n'
                                "  include(${CMAKE_CURRENT_LIST_DIR}/libTargets.cmake)\nendif()",
             "Discover.cmake": "set(DISCOVERED ON)"}
    cached.declare([cached.library("lib", 1, installing("lib"),
                                   f"install(FILES {' '.join(files)} DESTINATION lib/cmake/lib)", files=files)])
    cached.call("lib", "find_package(lib REQUIRED)", "include(Discover)", expect("DISCOVERED"))

    assert cached.run() == (["lib"], "1")


@pytest.mark.usefixtures("build_mode")
def test_a_version_that_cannot_be_told_warns(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "vague", tag="nightly")])
    cmake.project("find_package(vague 2 REQUIRED)")

    cmake.configure().says("cannot tell the version of vague")


@pytest.mark.parametrize("kind", ["subproject", "targets"])
def test_a_check_goes_on_and_warns_only_where_it_cannot_know(cmake, sandbox, registry, kind):
    checks = ["find_package(ZLIB REQUIRED)", "include(CheckSymbolExists)", "include(CheckFunctionExists)",
              "set(CMAKE_REQUIRED_LIBRARIES ZLIB::ZLIB)", "check_symbol_exists(LOCKED zlib.h HAVE_MACRO)",
              "check_function_exists(puts HAVE_PUTS)", "check_function_exists(no_such_function HAVE_NONSENSE)",
              expect("HAVE_MACRO AND HAVE_PUTS AND NOT HAVE_NONSENSE")]
    sandbox.manifest([publish(sandbox, registry, "sure", *checks),
                      publish(sandbox, registry, "unsure", *checks, "check_symbol_exists(locked_z zlib.h HAVE_Z)"),
                      zlib_lookalike(sandbox, registry, kind)])
    cmake.project(*checks)

    for _ in range(2):
        warnings = cmake.configure().says("a configure check of unsure", "locked_z, which squeeze may have").stderr
        assert warnings.count("a configure check") == 1 and "no_such_function" not in warnings


@pytest.mark.usefixtures("build_mode")
def test_packages_that_look_for_each_other_put_the_required_one_first(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "optional", "find_package(required)", expect("NOT required_FOUND")),
                      publish(sandbox, registry, "required", "find_package(optional REQUIRED)")][::-1])
    cmake.project()

    cmake.configure()


@pytest.mark.usefixtures("build_mode")
def test_a_call_for_some_packages_also_takes_what_they_look_for(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "user", "find_package(PNG REQUIRED)",
                              "target_link_libraries(user PRIVATE PNG::PNG)", value="png()", headers="png.h"),
                      publish(sandbox, registry, "png", value=3, published_as="libpng"),
                      publish(sandbox, registry, "unused")])
    cmake.project(expect("NOT TARGET unused::unused"), cmake.program(printing("user.h", "user()"), "user::user"),
                  call="stax_add_packages(PACKAGES user)")

    assert cmake.output() == "3"


@pytest.mark.usefixtures("build_mode")
def test_needs_orders_links_and_travels(cmake, sandbox, registry):
    low = publish(sandbox, registry, "low", value=2)
    silent = publish(sandbox, registry, "silent", expect("TARGET low::low"))
    sandbox.publish(registry.ref("described:1"), function_files("described", "low()", "low.h"),
                    targets=compiled("described"))
    sandbox.publish(registry.ref("bundle:1"), packages=[
        {"ref": silent, "needs": ["low"]}, {"ref": registry.ref("described:1"), "needs": "low"}, low])
    sandbox.manifest([registry.ref("bundle:1")])
    cmake.project(cmake.program(printing("described.h", "described()"), "described::described"))

    assert cmake.output() == "2"


def test_needs_must_name_a_neighbour_and_form_no_cycle(sandbox, registry):
    one, two = (publish(sandbox, registry, name) for name in ("one", "two"))

    sandbox.manifest([{"ref": one, "needs": ["twoo"]}, two])
    sandbox.stax("build", code=1).says("stax.yaml:2:3", "'twoo', which is not declared beside it", "did you mean two")
    sandbox.manifest([{"ref": one, "needs": ["two"]}, {"ref": two, "needs": ["one"]}])
    sandbox.stax("build", code=1).says("one needs two, which leads back to it")
