"""What a package needs: read from its files, corrected by its real build, and shown."""

import pytest

from harness.cmake import function_files, own_project, printing
from harness.compiling import compiled_in
from harness.team_catalog import HOST, TeamCatalog, library_on

FIRST = {"rev": "v1.0.0"}
# No reading of the text can tell this name.
UNREADABLE = 'execute_process(COMMAND printf low OUTPUT_VARIABLE name)\n'


@pytest.fixture
def team(sandbox):
    return TeamCatalog(sandbox)


def lookups_of(sandbox, files):
    sandbox.write(files, "lib")
    contents = sandbox.stax("inspect", "--json", "./lib").json()["contents"]
    return {one.pop("name"): {key: value for key, value in one.items() if value} for one in contents["lookups"]}


def test_inspect_gives_the_meaning_of_each_search_in_cmake(sandbox):
    files = library_on("lib", lines=["""
        option(WITH_ON "" ON)
        option(WITH_OFF "" OFF)
        option(LIB_TESTS "" ON)
        find_package(Plain 1.2 REQUIRED)
        find_package(Exact 2.0.1 EXACT)
        pkg_check_modules(X REQUIRED ICE SM>=1.1)
        pkg_search_module(LUA REQUIRED lua5.4 lua)
        if(WITH_ON)
          find_package(Guarded REQUIRED)
        endif()
        if(WITH_OFF)
          find_package(Offered REQUIRED)
        endif()
        if(LIB_TESTS)
          find_package(GTest REQUIRED)
        endif()
        find_path(HEADER some/header.h)
        find_package(Checked)
        if(NOT Checked_FOUND)
          message(FATAL_ERROR "libchecked is missing")
        endif()
        find_package(First QUIET)
        if(NOT First_FOUND)
          pkg_check_modules(SECOND REQUIRED second)
        endif()"""])
    assert lookups_of(sandbox, files) == {
        "Plain": {"required": True, "version": ">=1.2"}, "Exact": {"version": "=2.0.1"}, "ICE": {"required": True},
        "SM": {"required": True, "version": ">=1.1"}, "lua5.4": {"required": True, "alternatives": ["lua"]},
        "Guarded": {"required": True, "option": "WITH_ON=ON"}, "Offered": {"option": "WITH_OFF=ON"},
        "Checked": {"required": True}, "First": {}, "second": {"required": True, "alternatives": ["First"]}}
    shown = " ".join(sandbox.stax("inspect", "./lib").stdout.split())
    assert "requires Plain >=1.2 ICE SM >=1.1 lua5.4, or lua Guarded (with WITH_ON=ON)" in shown
    assert "can use Exact =2.0.1 First Offered (with WITH_OFF=ON)" in shown


@pytest.mark.parametrize(("word", "meaning"), [
    ("and", {"aa": {"required": True}, "bb": {"required": True}}),
    ("or", {"aa": {"required": True, "alternatives": ["bb"]}, "bb": {}})])
def test_an_error_that_names_two_says_whether_both_are_required(sandbox, word, meaning):
    lines = f'find_package(aa)\nfind_package(bb)\nif(NOT aa_FOUND)\nmessage(FATAL_ERROR "aa {word} bb")\nendif()'
    assert lookups_of(sandbox, library_on("lib", lines=[lines])) == meaning


def test_and_in_meson(sandbox):
    assert lookups_of(sandbox, function_files("lib", 1) | {
        "meson_options.txt": "option('a', type: 'feature', value: 'auto')\n"
                             "option('b', type: 'feature', value: 'enabled')",
        "always/meson.build": "dependency('below')", "seldom/meson.build": "dependency('rare')",
        "meson.build": """project('lib', 'c')
            dependency('plain', version: '>= 2.0', fallback: ['x', 'y'])
            # dependency('comment')
            dependency('one', 'other', required: false)
            dependency('auto', required: get_option('a'))
            dependency('enabled', required: get_option('b'))
            subdir('always')
            if host_machine.system() == 'windows'
              dependency('windows')
              subdir('seldom')
            endif"""}) == {
        "plain": {"required": True, "version": ">=2.0"}, "one": {"alternatives": ["other"]}, "auto": {"option": "a"},
        "enabled": {"required": True, "option": "b"}, "below": {"required": True}, "windows": {}, "rare": {}}


def test_and_in_autoconf(sandbox):
    assert lookups_of(sandbox, function_files("lib", 1) | {"configure.ac": """
        PKG_CHECK_MODULES([A], [plain >= 1.3 also])
        PKG_CHECK_MODULES([B], [handled], [], [have_b=no])
        dnl PKG_CHECK_MODULES([C], [comment])
        if test "$with_d" = yes; then
          PKG_CHECK_MODULES([D], [guarded])
        fi
        AS_IF([test x], [PKG_CHECK_MODULES([E], [nested])])
        AC_CHECK_LIB([needed], [f], [], [AC_MSG_ERROR([it is missing])])"""}) == {
        "plain": {"required": True, "version": ">=1.3"}, "also": {"required": True}, "handled": {}, "guarded": {},
        "nested": {}, "needed": {"required": True}}


def asking_unreadably(required):
    return function_files("lib", "LOW") | {"lib.c": "int low(void);\nint lib(void) { return 10 + LOW; }"} | own_project(
        "lib", UNREADABLE + f"""find_package(${{name}} {required})
        if(TARGET ${{name}}::${{name}})
          target_link_libraries(lib PRIVATE ${{name}}::${{name}})
          target_compile_options(lib PRIVATE "-DLOW=low()")
        else()
          target_compile_definitions(lib PRIVATE LOW=0)
        endif()""")


@pytest.mark.parametrize("required", ["REQUIRED", ""])
def test_a_locked_package_that_the_reading_missed_is_given(sandbox, team, cached, required):
    cached.declare([team.repository("lib", asking_unreadably(required)).entry(**FIRST),
                    team.repository("low").entry(**FIRST)])
    cached.call("lib")
    assert cached.run()[1] == "11"
    assert cached.run() == ([], "11")
    assert sandbox.stax("why", "low", "--json").json()["total"] == 2


def test_also_if_it_is_locked_after_the_first_build(team, cached):
    lib = team.repository("lib", asking_unreadably("")).entry(**FIRST)
    cached.declare([lib])
    cached.call("lib")
    assert cached.run() == (["lib"], "10")
    cached.declare([lib, team.repository("low").entry(**FIRST)])
    assert cached.run() == (["lib", "low"], "11")


def test_also_to_a_subproject(sandbox, team, cmake):
    sandbox.manifest([team.repository("lib", asking_unreadably("REQUIRED")).entry(**FIRST),
                      team.repository("low").entry(**FIRST)])
    cmake.project(cmake.program(printing("lib.h", "lib()"), "lib::lib"))
    assert cmake.output() == "11"


def test_also_in_bazel(sandbox, bazel, registry):
    sandbox.publish(registry.ref("lib:1"), asking_unreadably("REQUIRED"))
    sandbox.publish(registry.ref("low:1"), library_on("low"))
    bazel.declare([registry.ref("lib:1"), registry.ref("low:1")])
    bazel.call("lib")
    assert bazel.output() == "11"


def test_written_needs_stay_the_whole_list(team, cached):
    cached.declare([team.repository("lib", library_on("lib", "low")).entry(**FIRST, needs=[]),
                    team.repository("low").entry(**FIRST)])
    cached.call("lib")
    cached.refusal().says("it requires low; add low to `needs` in its entry")


def test_a_missing_library_is_named_with_its_command(sandbox, team, cmake, build_mode):
    sandbox.manifest([team.repository("lib", library_on("lib", "oatpp")).entry(**FIRST)])
    cmake.project()
    cmake.refusal().says("requires oatpp", "`stax add oatpp`")


def test_targets_that_are_linked_without_a_search_are_edges(sandbox, team, cmake, build_mode):
    def part(name, *others):
        return function_files(name, " + ".join(["1", *(f"{other}()" for other in others)]),
                              " ".join(f"{other}.h" for other in others)) | {"CMakeLists.txt": f"""
            cmake_minimum_required(VERSION 3.25)
            project(suite_{name} C)
            add_library(suite_{name} {name}.c)
            add_library(Suite::{name} ALIAS suite_{name})
            target_include_directories(suite_{name} PUBLIC include)
            target_link_libraries(suite_{name} PUBLIC {" ".join(f"Suite::{other}" for other in others)})"""}

    parts = {"top": ["core", "config"], "core": ["config"], "config": []}
    sandbox.manifest([team.repository(name, part(name, *others)).entry(**FIRST) for name, others in parts.items()])
    cmake.project(cmake.program(printing("top.h", "top()"), "Suite::top"))
    assert cmake.output() == "4"
    packages = sandbox.stax("tree", "--json").json()["packages"]
    assert {one["name"]: [edge["name"] for edge in one["dependencies"]] for one in packages} == parts


def test_a_failed_download_is_tried_once_and_named(sandbox, team, cached, server):
    files = library_on("lib", lines=[f"""
        find_package(ZLIB)
        find_package(CURL)
        file(DOWNLOAD http://{server.host}/lua.tar.gz ${{CMAKE_BINARY_DIR}}/lua.tar.gz)
        message(FATAL_ERROR "it did not arrive")"""])
    cached.declare([team.repository("lib", files).entry(**FIRST)])
    cached.call("lib")
    assert compiled_in(cached.configure(code=1).says("it downloads", "lua.tar.gz")) == ["lib"]
    assert len(server.requests) == 1


def test_reports_show_written_and_found_edges(sandbox, team):
    team.row("low")
    team.row("mid", needs=["low"])
    team.repository("top", library_on("top", "mid"))
    sandbox.stax("add", f"{HOST}top#v1.0.0")
    sandbox.run("rm", "-rf", sandbox.store)
    assert [line.split(" v1")[0] for line in sandbox.stax("tree").stdout.splitlines()[1:]] == [
        "└── top", "    └── mid", "        └── low"]
    assert sandbox.stax("why", "low", "--json").json()["paths"] == [
        [f"git+{HOST}{name}#rev=v1.0.0" for name in ("top", "mid", "low")]]
    assert {one["ref"]: one["dependsOn"] for one in sandbox.stax("sbom").json()["dependencies"]} == {
        "project": ["package:top"], "package:top": ["package:mid"], "package:mid": ["package:low"], "package:low": []}
