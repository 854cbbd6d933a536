"""Projects that were not written with stax in mind: their layouts, targets, options and failures."""

import re

import pytest

from harness import stax_executable
from harness.cmake import CMake, cannot_see, cmake_lists, expect, function_files, own_project, printing

pytestmark = pytest.mark.newest_tools


def publish(sandbox, registry, name, *lines, files=None, folder=".", minimum="3.25"):
    """The sources of `function_files`, with a CMakeLists.txt of just these lines."""
    sandbox.publish(registry.ref(f"{name}:1"), function_files(name, 1) | (files or {}) | {
        f"{folder}/CMakeLists.txt": cmake_lists(name, *lines, minimum=minimum)})
    return registry.ref(f"{name}:1")


def library(name, source, kind="STATIC", root="."):
    return f"add_library({name} {kind} {root}/{source})\ntarget_include_directories({name} PUBLIC {root}/include)"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("folder, root", [("build/cmake", "../.."), ("cmake", ".."), ("cmake_unofficial", ".."),
                                          ("libnested", "..")])
def test_build_files_are_found_below_the_root(cmake, sandbox, registry, folder, root):
    sandbox.manifest([publish(sandbox, registry, "nested", library("nested", "nested.c", root=root), folder=folder)])
    cmake.project(cmake.program(printing("nested.h", "nested()"), "nested::nested"))

    assert cmake.output() == "1"


def test_sources_that_stax_cannot_build_are_no_empty_target(cmake, sandbox, registry):
    sandbox.publish(registry.ref("raw:1"), {"raw.h": "int raw(void);\n", "src/raw.c": "int raw(void) { return 3; }\n",
                                            "configure": ""})
    sandbox.manifest([registry.ref("raw:1")])
    cmake.project()
    cmake.configure()

    cmake.project(cmake.program(printing("raw.h", "raw()"), "raw::raw"))
    entry = 'targets: {raw: {includes: [.], sources: ["src/**/*.c"]}}'
    cmake.refusal().says("app links raw::raw", "does not run its configure", entry)
    sandbox.write({"stax.yaml": f"packages:\n  - {{ref: '{registry.ref('raw:1')}', {entry}}}\n"})
    assert cmake.output() == "3"


def test_the_headers_of_such_sources_still_serve_with_a_warning(cmake, sandbox, registry):
    sandbox.publish(registry.ref("half:1"), function_files("half", 1))
    sandbox.publish(registry.ref("single:1"), {"single.h": "#define SINGLE 2\n", "tests/test.c": ""})
    sandbox.manifest([registry.ref("half:1"), registry.ref("single:1")])
    cmake.project(cmake.program(printing("half.h single.h", "SINGLE"), "half::half single::single"))

    assert "single" not in cmake.configure().says("half has sources, but no CMake files").stderr.replace("single:1", "")
    assert cmake.output() == "2"


def test_the_default_is_one_sensible_set(cmake, sandbox, registry, build_mode):
    # A compiled package has all its libraries, and a subproject builds only those that are linked.
    unwanted = "int unwanted;\n" if build_mode == "cached" else "#error\n"
    sandbox.manifest([publish(
        sandbox, registry, "suite", library("core_shared", "bad.c", "SHARED"), library("core_static", "suite.c"),
        library("util", "util.c"), library("core_main", "main.c"), library("util_main", "bad.c"),
        "target_link_libraries(core_main PUBLIC core_static util)", library("test_support", "bad.c"),
        "add_subdirectory(third_party)", "add_library(flags INTERFACE)", "target_compile_options(flags INTERFACE -bad)",
        "add_library(mocks INTERFACE)", "add_library(suite::mocks ALIAS mocks)",
        "target_link_libraries(mocks INTERFACE suite::only_in_tests)",
        files={"bad.c": unwanted, "util.c": "int util(void) { return 2; }\n",
               "main.c": "int run(void);\nint main(void) { return run(); }\n",
               "third_party/CMakeLists.txt": library("bundled", "bad.c", root="..")})])
    source = printing("suite.h", "suite()", "util()").replace("int main(void) {", "int util(void);\nint run(void) {")
    cmake.project(cmake.program(source.replace("); }", "); return 0; }"), "suite::suite"))

    assert cmake.output() == "1 2"
    link = sandbox.run("ninja", "-C", cmake.folder, "-t", "commands", "app").stdout.splitlines()[-1]
    assert set(re.findall(r"/lib(\w+)\.(?:a|so)\b", link)) == {"core_main", "core_static", "util"}


def test_the_default_is_the_shared_twin_where_the_project_builds_shared_libraries(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "twin", library("twin_a", "bad.c"),
                              library("twin-shared", "twin.c", "SHARED"), files={"bad.c": "#error\n"})])
    cmake.project(cmake.program(printing("twin.h", "twin()"), "twin::twin"))

    cmake.configure("-DBUILD_SHARED_LIBS=ON")
    assert cmake.output() == "1"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("program", ["pack::pack-program", "pack::pack"])
def test_a_program_named_like_the_package_leaves_the_name_to_the_library(cmake, sandbox, registry, program):
    sandbox.manifest([publish(sandbox, registry, "pack", library("libpack_static", "pack.c"),
                              "add_executable(pack cli.c)", files={"cli.c": printing("", "8")})])
    cmake.project(cmake.program(printing("pack.h", "pack()"), "pack::pack"),
                  f"add_custom_target(ran ALL $<TARGET_FILE:{program}> >ran.txt)",
                  "get_target_property(type pack::pack TYPE)",
                  expect("type MATCHES LIBRARY") if program != "pack::pack" else "")

    assert cmake.output() == "1"
    assert (cmake.folder / "ran.txt").read_text() == "8"


@pytest.mark.parametrize("rule, headers, hidden", [
    ("install(FILES api/plain.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/plain)", "plain/plain.h plain.h", "secret.h"),
    ("install(DIRECTORY api/ DESTINATION include/plain)", "plain/plain.h", "secret.h"),
    ("set_target_properties(plain PROPERTIES PUBLIC_HEADER api/plain.h)\ninstall(TARGETS plain)", "plain.h",
     "secret.h"),
    ("", "plain.h", ""),
])
def test_headers_are_found_though_the_target_gives_no_folder(cmake, sandbox, registry, build_mode, rule, headers,
                                                             hidden):
    if build_mode == "cached":
        headers = headers.split()[0]  # Only a subproject also offers a header by its path in the sources.
    sandbox.publish(registry.ref("plain:1"), {
        "api/plain.h": "int plain(void);\n", "inner/secret.h": "", "plain.c": "int plain(void) { return 1; }\n",
        "CMakeLists.txt": cmake_lists("plain", "include(GNUInstallDirs)", "include_directories(api inner)",
                                      "add_library(plain plain.c)", rule)})
    sandbox.manifest([registry.ref("plain:1")])
    cmake.project(cmake.program(cannot_see(hidden) + printing(headers, "plain()"), "plain::plain"))

    assert cmake.output() == "1"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("folder, header", [(".", "bare.h"), ("src", "bare.h"), ("bare", "bare/bare.h")])
def test_headers_beside_the_sources_are_found(cmake, sandbox, registry, folder, header):
    sandbox.publish(registry.ref("bare:1"), {
        f"{folder}/bare.h": "int bare(void);\n", f"{folder}/bare.c": "int bare(void) { return 1; }\n",
        "CMakeLists.txt": cmake_lists("bare", f"add_library(bare {folder}/bare.c)")})
    sandbox.manifest([registry.ref("bare:1")])
    cmake.project(cmake.program(printing(header, "bare()"), "bare::bare"))

    assert cmake.output() == "1"


@pytest.mark.usefixtures("build_mode")
def test_extras_are_off_unless_asked_for(cmake, sandbox, registry):
    extras = ["A_BUILD_TESTS", "A_BuildExamples", "ENABLE_FUZZING", "A_WERROR", "A_WARNINGS_AS_ERRORS", "WITH_DOCS"]
    features = ["A_ENABLE_THREADS", "A_SELF_TEST", "USE_SYSTEM_BENCHMARK", "A_BUILD_BENCHMARKS"]
    reference = publish(sandbox, registry, "a", *(f'option({name} "" ON)' for name in extras + features),
                        'option(A_DISABLE_SAMPLES "" OFF)', expect(f"NOT ({' OR '.join(extras)})"),
                        expect(" AND ".join([*features, "A_DISABLE_SAMPLES"])))
    sandbox.manifest([{"ref": reference, "cmake": {"options": {"A_BUILD_BENCHMARKS": "ON"}}}])
    cmake.project()

    assert "Warning" not in cmake.configure().stderr


@pytest.mark.usefixtures("build_mode")
def test_an_option_that_is_never_read_warns(cmake, sandbox, registry):
    reference = publish(sandbox, registry, "a", 'option(A_BUILD_TESTS "" ON)',
                        'string(REGEX MATCH "A.*" name xA_LEVEL)', expect("${name} EQUAL 3"))
    sandbox.manifest([{"ref": reference, "cmake": {"options": {"A_BILD_TESTS": "OFF", "A_LEVEL": 3,
                                                               "CMAKE_C_STANDARD": 11}}}])
    cmake.project()

    warnings = " ".join(cmake.configure().stderr.split())

    assert re.search(r"\ba(: it)? never reads the option A_BILD_TESTS(\. D|; d)id you mean A_BUILD_TESTS\?", warnings)
    assert warnings.count("never reads") == 1


@pytest.mark.usefixtures("build_mode")
def test_a_static_package_links_into_a_shared_library(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "state", library("state", "state.c"), files={
        "state.c": "int counter = 4;\n__attribute__((always_inline)) int get(void) { return counter; }\n"
                   "int state(void) { return get(); }\n"})])
    sandbox.write({"wrap.c": "#include <state.h>\nint wrap(void) { return state(); }\n"})
    cmake.project("add_library(wrap SHARED wrap.c)", "target_link_libraries(wrap PRIVATE state::state)",
                  cmake.program("int wrap(void);\n" + printing("", "wrap()"), "wrap"))

    assert cmake.output() == "4"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("kind, scope", [("STATIC", "PUBLIC"), ("STATIC", "PRIVATE"), ("SHARED", "PRIVATE")])
def test_a_library_that_links_a_package_can_be_exported(cmake, sandbox, registry, kind, scope):
    def exported(name):
        return [f"add_library({name} {kind} {name}.c)", f"target_link_libraries({name} {scope} low::low)",
                f"target_include_directories({name} PRIVATE include)",
                f"install(TARGETS {name} EXPORT {name})", f"export(TARGETS {name} FILE {name}.cmake)",
                f"install(EXPORT {name} NAMESPACE {name}:: FILE {name}-config.cmake DESTINATION lib/cmake/{name})"]

    low = publish(sandbox, registry, "low", library("low", "low.c", kind))
    sandbox.manifest([{"ref": publish(sandbox, registry, "middle", *exported("middle")), "needs": ["low"],
                       "build": "subproject", "cmake": {"install": True}}, low])
    sandbox.write({"mine.c": "#include <low.h>\nint mine(void) { return low() + 1; }\n"})
    cmake.project(*exported("mine"))
    cmake.configure(f"-DCMAKE_INSTALL_PREFIX={sandbox.root}/prefix")
    cmake.build("--target", "install")

    user = CMake(sandbox, "user")
    sandbox.manifest([low])
    user.project("find_package(mine REQUIRED)", "find_package(middle REQUIRED)",
                 user.program("int mine(void);\n" + printing("low.h", "mine()", "low()"), "mine::mine middle::middle",
                              "low::low"))
    user.configure(f"-DCMAKE_PREFIX_PATH={sandbox.root}/prefix", "-DCMAKE_EXE_LINKER_FLAGS=-Wl,--no-as-needed")
    assert user.output() == "2 1"
    assert ("low::low" in (sandbox.root / "prefix/lib/cmake/mine/mine-config.cmake").read_text()) == (kind == "STATIC")


def test_a_project_may_still_export_a_package_as_its_own(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "low", "add_library(low low.c)",
                              "target_include_directories(low PRIVATE include)")])
    cmake.project("add_library(mine INTERFACE)", "target_link_libraries(mine INTERFACE low::low)",
                  "install(TARGETS mine low EXPORT set)", "export(EXPORT set NAMESPACE all:: FILE set.cmake)")

    cmake.configure()
    assert 'INTERFACE_LINK_LIBRARIES "all::low"' in (cmake.folder / "set.cmake").read_text()


def test_modules_functions_and_variables_are_offered_as_under_fetch_content(cmake, sandbox, registry):
    offered = ["include(Helper)", "helper(answer)",
               expect("answer EQUAL 42 AND KIT_LEVEL EQUAL 3 AND FROM_KIT EQUAL 5")]
    kit = publish(sandbox, registry, "kit", "list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/extras)",
                  'set(CMAKE_MODULE_PATH "${CMAKE_MODULE_PATH}" PARENT_SCOPE)', "set(FROM_KIT 5 PARENT_SCOPE)",
                  'set(KIT_LEVEL 3 CACHE STRING "")', 'set(HELPER_DATA 42 CACHE INTERNAL "")',
                  'file(WRITE ${PROJECT_BINARY_DIR}/made "")', files={
                      "extras/Helper.cmake": "function(helper out)\nset(${out} ${HELPER_DATA} PARENT_SCOPE)\n"
                                             "endfunction()"})
    sandbox.manifest([publish(sandbox, registry, "user", "find_package(kit REQUIRED)", *offered), kit])
    cmake.project(*offered, expect("EXISTS ${kit_BINARY_DIR}/made"))

    for _ in range(2):
        cmake.configure()
        assert "KIT_LEVEL" not in cmake.cache()


def test_a_check_that_is_cached_as_a_bool_runs_once(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "slow", "function(check name)", "if(NOT DEFINED ${name})",
                              'message(STATUS "checking ${name}")', 'set(${name} 1 CACHE BOOL "" FORCE)', "endif()",
                              "endfunction()", "check(HAVE_REGEX)", "check(SLOW_CLOCK)")])
    cmake.project()

    assert cmake.configure().stdout.count("checking") == 2
    assert "checking" not in cmake.configure().stdout


@pytest.mark.usefixtures("build_mode")
def test_a_package_does_not_see_the_projects_repository(sandbox, registry):
    def describes(folder):
        return (f"execute_process(COMMAND git describe --tags {folder} OUTPUT_VARIABLE tag ERROR_QUIET)\n"
                + expect("NOT tag"))

    sandbox.manifest([publish(sandbox, registry, "curious", describes("WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}"),
                              describes("WORKING_DIRECTORY ${PROJECT_BINARY_DIR}"), describes(""))])
    cmake = CMake(sandbox, "project/build")
    cmake.project("execute_process(COMMAND git describe --tags OUTPUT_VARIABLE tag)", expect("tag MATCHES v9"))
    for command in (["init"], ["-c", "user.name=a", "-c", "user.email=a@b", "commit", "--allow-empty", "-m", "a"],
                    ["tag", "v9"]):
        sandbox.run("git", *command)

    cmake.configure()


def test_targets_with_common_names_do_not_clash(cmake, sandbox, registry):
    def crowded(name):
        return publish(sandbox, registry, name, library(name, f"{name}.c"), "add_custom_target(uninstall COMMAND true)",
                       "add_executable(example example.c)", f"target_link_libraries(example {name})",
                       "add_test(example example)", files={"example.c": printing(f"{name}.h", f"{name}() + 1")})

    sandbox.manifest([crowded("one"), crowded("two")])
    cmake.project(cmake.program(printing("one.h", "one()"), "one::one", name="example"), "add_custom_target(uninstall)",
                  "add_custom_target(ran ALL two::example >ran.txt)")

    assert cmake.output("example") == "1"
    assert (cmake.folder / "ran.txt").read_text() == "2"


@pytest.mark.usefixtures("build_mode")
def test_a_package_that_fails_is_named_with_an_entry_to_try_and_changes_nothing(cmake, sandbox, registry):
    sandbox.publish(registry.ref("good:1"), function_files("good", 1) | own_project("good"))
    sandbox.manifest([registry.ref("good:1")])
    cmake.project(cmake.program(printing("good.h", "good()"), "good::good"))
    assert cmake.output() == "1"
    lock = sandbox.read("stax.lock")
    picky = publish(sandbox, registry, "picky", 'option(PICKY_GUI "" ON)', 'option(BUILD_SHARED_LIBS "" ON)',
                    'set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)', "if(PICKY_GUI)",
                    "find_package(Nonesuch REQUIRED)", "endif()")

    sandbox.manifest([registry.ref("good:1"), picky])
    for _ in range(2):
        cmake.refusal().says("picky failed to configure", "stax.yaml:3:3", "NonesuchConfig.cmake",
                             "requires Nonesuch", "cmake: {options: {PICKY_GUI: OFF}}")
        assert sandbox.read("stax.lock") == lock

    sandbox.manifest([registry.ref("good:1"), {"ref": picky, "cmake": {"options": {"PICKY_GUI": "OFF"}}}])
    cmake.configure("-DMINE=1")
    assert cmake.cache()["MINE"] == "1" and "BUILD_SHARED_LIBS" not in cmake.cache()
    assert picky in sandbox.lock() and "no work to do" in cmake.build().stdout


def test_a_missing_submodule_is_named_with_an_entry_to_try(cmake, sandbox, registry, build_mode):
    sandbox.manifest([publish(sandbox, registry, "holey", 'option(HOLEY_ZIP "" ON)', "if(HOLEY_ZIP)",
                              "add_subdirectory(deps/zip)", "endif()")])
    cmake.project()

    # In a subproject stax cannot see this error, so it warns in advance.
    verdict = "holey failed to configure" if build_mode == "cached" else "holey may fail to configure"
    cmake.refusal().says(verdict, "deps/zip", "cmake: {options: {HOLEY_ZIP: OFF}}")


def test_a_program_that_clashes_is_named_with_an_entry_to_try(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "timer", library("timer", "timer.c")),
                      publish(sandbox, registry, "tls", 'option(TLS_PROGRAMS "" ON)', "if(TLS_PROGRAMS)",
                              "add_executable(timer tls.c)", "endif()")])
    cmake.project()

    cmake.refusal().says("its program timer is also a target of timer", "cmake: {options: {TLS_PROGRAMS: OFF}}")


@pytest.mark.usefixtures("build_mode")
def test_a_bundled_copy_that_is_missing_and_not_needed_gives_no_warning(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "holey", "find_package(zip)", "if(NOT zip_FOUND)",
                              "add_subdirectory(deps/zip)", "endif()"), publish(sandbox, registry, "zip")])
    cmake.project()

    assert "warning" not in cmake.configure().stderr.lower()


@pytest.mark.sanitized
def test_inspect_shows_the_conclusions_for_a_folder_a_reference_and_a_name(sandbox, registry):
    files = function_files("pic", 1) | {"cmake/CMakeLists.txt": cmake_lists(
        "Picture", 'option(PIC_TESTS "" ON)', 'option(PIC_FAST "" OFF)', "find_package(Low REQUIRED)",
        "if(PIC_FAST)\nfind_package(Fast REQUIRED)\nendif()", "foreach(kind static shared)",
        "string(TOUPPER ${kind} KIND)", "add_library(pic_${kind} ${KIND} ../pic.c)", "endforeach()",
        "add_executable(view ../pic.c)")}
    sandbox.write(files, "pic")
    sandbox.publish(registry.ref("pic:1"), files)
    sandbox.manifest([registry.ref("pic:1"), publish(sandbox, registry, "low")])

    for subject, needs in (("./pic", []), (registry.ref("pic:1"), []), ("pic", ["low"])):
        assert sandbox.stax("inspect", subject, "--json").json()["contents"] == {
            "kind": "CMake project", "buildFiles": ["cmake/CMakeLists.txt"],
            "names": ["pic", "libpic", "Picture", "libPicture"], "targets": ["pic_static", "pic_shared"],
            "programs": ["view"], "default": ["pic_static"], "looksFor": ["Low"], "needs": needs, "downloads": [],
            "lookups": [{"name": "Low", "required": True, "version": None, "alternatives": [], "option": None},
                        {"name": "Fast", "required": False, "version": None, "alternatives": [],
                         "option": "PIC_FAST=ON"}],
            "options": [{"name": "PIC_TESTS", "default": "ON", "extra": True},
                        {"name": "PIC_FAST", "default": "OFF", "extra": False}], "problem": None}
    assert "extras off PIC_TESTS=OFF" in " ".join(sandbox.stax("inspect", "pic").stdout.split())
    assert "contents" not in sandbox.stax("inspect", "pic", "--json", "--metadata-only").json()


@pytest.mark.uninstrumented  # Sanitizers do not run under strace.
def test_a_packages_files_are_read_once_and_forgotten_with_it(sandbox, registry):
    reference = publish(sandbox, registry, "once", library("once", "once.c"))

    def reads_its_files():
        trace = sandbox.run("strace", "-f", "-e", "trace=openat", stax_executable(), "inspect", reference).stderr
        return any("/packages/" in line and "CMakeLists.txt" in line for line in trace.splitlines())

    assert reads_its_files() and not reads_its_files()
    [note] = (sandbox.store / "v1/projects").iterdir()
    note.write_text("damaged")
    assert reads_its_files() and not reads_its_files()
    sandbox.stax("cache", "gc")
    assert not note.exists()
