"""`stax import` on CMake code: look-ups, FetchContent, CPM and submodules."""

import hashlib
import io
import tarfile

import pytest

from harness.cmake import compiled, function_files, own_project, printing
from harness.git import Repository
from harness.importing import FIRST, FOR_TESTS, INDIRECT, untranslated, write_project
from harness.sandbox import snapshot
from harness.server import Reply
from harness.team_catalog import HOST, TeamCatalog, library_on

PATCH = """--- a/lib.c
+++ b/lib.c
@@ -1,2 +1,2 @@
 #include <lib.h>
-int lib(void) { return 1; }
+int lib(void) { return 7; }
"""


@pytest.fixture
def team(sandbox):
    return TeamCatalog(sandbox)


def fetching(name, details="GIT_TAG v1.0.0", repository=None):
    return (f"FetchContent_Declare({name} GIT_REPOSITORY {HOST}{repository or name} {details})\n"
            f"FetchContent_MakeAvailable({name})")


def test_it_makes_the_manifest_as_init_would_and_writes_only_that_and_the_lock(sandbox, team):
    team.row("low")
    team.row("top", library_on("top", "low"))
    (sandbox.project / "stax.yaml").unlink()
    write_project(sandbox, "find_package(top REQUIRED)")
    before = snapshot(sandbox.project)
    assert sandbox.stax("import", "--dry-run").stdout.startswith(
        f'would add top, from CMakeLists.txt:3\n  {{git: "{HOST}top", rev: v1.0.0}}\n')
    assert snapshot(sandbox.project) == before
    assert sandbox.stax("import").stdout == "added top, from CMakeLists.txt:3\nadded low, which others need\n"
    assert team.entries() == {"top": FIRST, "low": INDIRECT} and len(sandbox.lock()) == 2
    assert snapshot(sandbox.project).keys() - before.keys() == {"stax.yaml", "stax.lock"}
    assert sandbox.stax("import").stdout == "nothing to add\n"
    imported = sandbox.read("stax.yaml")
    (sandbox.project / "stax.yaml").unlink()
    assert "stax import" in sandbox.stax("init").stdout
    assert imported.startswith(sandbox.read("stax.yaml"))


def test_where_there_is_nothing_to_import(sandbox):
    sandbox.stax("import", code=1).says("nothing to import")
    sandbox.stax("import", "vcpkg.json", code=1).says("there is no file vcpkg.json")
    write_project(sandbox, "find_package(Threads REQUIRED)")
    assert "import" not in sandbox.stax("init").stdout


def test_only_what_is_required_is_added(sandbox, team):
    for name in ("needed", "checked", "module", "maybe", "off"):
        team.row(name)
    write_project(sandbox, "find_package(needed REQUIRED)", "find_package(maybe)", "find_package(Strange REQUIRED)",
                  'option(WITH_OFF "" OFF)', "if(WITH_OFF)", "find_package(off REQUIRED)", "endif()",
                  "find_package(checked)", "if(NOT checked_FOUND)", 'message(FATAL_ERROR "checked is missing")',
                  "endif()", "find_package(Threads REQUIRED)", "find_package(PkgConfig)", "if(PKG_CONFIG_FOUND)",
                  "pkg_check_modules(M REQUIRED module>=1)", "endif()", "ExternalProject_Add(late URL x)")
    assert list(untranslated(sandbox)) == ["CMakeLists.txt:4 maybe", "CMakeLists.txt:5 Strange", "CMakeLists.txt:8 off",
                                           "CMakeLists.txt:19 late"]
    assert team.entries() == {"needed": FIRST, "checked": FIRST, "module": FIRST}


def test_a_package_whose_target_is_always_linked_is_required(sandbox, team):
    for name in ("always", "guarded", "included"):
        team.row(name)
    write_project(sandbox, "find_package(always)", "find_package(guarded)", "include(Findincluded)",
                  "include(FindPackageHandleStandardArgs)", "target_link_libraries(app always::always)",
                  "if(guarded_FOUND)", "target_link_libraries(app guarded::guarded)", "endif()")
    assert list(untranslated(sandbox)) == ["CMakeLists.txt:4 guarded", "CMakeLists.txt:5 included"]
    assert team.entries() == {"always": FIRST}


@pytest.mark.parametrize("link", ["$<BUILD_INTERFACE:lib::lib>", "PkgConfig::LIB", "${LIB_LDFLAGS}"])
def test_what_a_program_may_link_too_is_not_only_for_tests(sandbox, team, link):
    team.row("lib")
    write_project(sandbox, "pkg_check_modules(LIB REQUIRED lib)", f"target_link_libraries(core PRIVATE {link})",
                  "target_link_libraries(core_test core lib::lib)")
    assert untranslated(sandbox) == {} and team.entries() == {"lib": FIRST}


@pytest.mark.parametrize("condition", ["CMAKE_SIZEOF_VOID_P EQUAL 8", "WIN32"])
def test_an_option_under_a_condition_is_listed(sandbox, team, condition):
    team.row("lib", function_files("lib", 1) | own_project("lib", 'option(LIB_FAST "" OFF)'))
    write_project(sandbox, f"if({condition})", "set(LIB_FAST ON)", "endif()", fetching("lib"))
    assert "LIB_FAST" in untranslated(sandbox)["CMakeLists.txt:4 lib"]


@pytest.mark.parametrize("line, command", [('message("oops)', "message"), ("if(X)", "if"), ("set(A (b)", "set")])
def test_code_that_never_ends_is_an_error(sandbox, team, line, command):
    write_project(sandbox, line, "find_package(lib REQUIRED)")
    before = snapshot(sandbox.project)
    sandbox.stax("import", code=1).says("CMakeLists.txt:3", f"this {command}() never ends")
    assert snapshot(sandbox.project) == before


def test_a_lookup_chooses_the_version_and_the_features(sandbox, team):
    team.row("lib", tags=["v1.0.0", "v1.5.0", "v2.0.0"], features={"fast": {"cmake": {"options": {"FAST": "ON"}}}})
    team.row("old")
    write_project(sandbox, "find_package(lib 1...<2 REQUIRED COMPONENTS fast)", "find_package(old 3 REQUIRED)")
    assert untranslated(sandbox) == {"CMakeLists.txt:4 old": "this asks for >=3, and the manifest has v1.0.0"}
    assert team.entries()["lib"] == {"rev": "v1.5.0", "cmake": {"options": {"FAST": "ON"}}}


def test_a_name_may_be_spelled_without_its_hyphens(sandbox, team):
    team.row("two-words", library_on("lib"))
    write_project(sandbox, "find_package(TwoWords REQUIRED)")
    assert untranslated(sandbox) == {}
    assert team.entries() == {"two-words": FIRST | {"cmake": {"package": "TwoWords"}}}


def test_a_need_that_the_project_asks_for_itself_becomes_direct(sandbox, team):
    for name in ("named", "pinned"):
        team.row(name, tags=["v1.0.0", "v2.0.0"])
    team.row("check", needs=["named", "pinned"])
    sandbox.stax("add", "--group", "test", "check")
    write_project(sandbox, "find_package(named REQUIRED)", fetching("pinned"))
    assert untranslated(sandbox) == {}
    assert team.entries() == {"check": FOR_TESTS | {"needs": ["named", "pinned"]}, "named": {"rev": "v2.0.0"},
                              "pinned": FIRST}


def test_tests_and_platforms(sandbox, team):
    for name in ("both", "folder", "linked", "windows", "unix", "low"):
        team.row(name)
    team.row("switched", library_on("switched", "low"), needs=["low"])
    sandbox.write({"tests/CMakeLists.txt": "find_package(folder REQUIRED)\nfind_package(both REQUIRED)\n"})
    write_project(sandbox, "find_package(both REQUIRED)", "add_subdirectory(tests)", 'option(APP_BUILD_TESTS "" OFF)',
                  "if(APP_BUILD_TESTS)", "find_package(switched REQUIRED)", "endif()", fetching("linked"),
                  "target_link_libraries(unit_tests linked::linked)", "if(WIN32)", "find_package(windows REQUIRED)",
                  "else()", "find_package(unix REQUIRED)", "endif()")
    assert untranslated(sandbox) == {}
    assert team.entries() == {
        "both": FIRST, "folder": FOR_TESTS, "linked": FOR_TESTS, "switched": FOR_TESTS | {"needs": ["low"]},
        "low": INDIRECT | FOR_TESTS, "windows": FIRST | {"platforms": ["windows"]},
        "unix": FIRST | {"platforms": ["!windows"]}}


def test_a_library_of_the_machine_is_provided(sandbox, team):
    team.write("screen", {"aliases": ["Display"], "system": {"pkgConfig": ["screen"]}})
    write_project(sandbox, "find_package(Display 2 REQUIRED)")
    assert untranslated(sandbox) == {}
    assert team.entries()["screen"].items() >= {"provided": "screen", "version": ">=2"}.items()


def test_the_entry_answers_to_the_names_that_the_project_uses(sandbox, team, cmake):
    team.row("lib", function_files("lib", 5), aliases=["Other"], targets=compiled("lib"))
    team.row("own")
    cmake.project("find_package(unofficial-lib CONFIG REQUIRED)", "find_package(own REQUIRED)",
                  cmake.program(printing("lib.h", "lib()"), "unofficial::lib::lib"),
                  "if(NEVER)\ntarget_link_libraries(app unofficial::own::own)\nendif()")
    assert [place.split()[1] for place in untranslated(sandbox)] == ["unofficial::own::own"]
    assert cmake.output() == "5"


def test_what_cannot_be_fetched_is_listed_and_the_rest_is_added(sandbox, team):
    team.row("good")
    team.row("forked")
    team.write("gone", {"git": HOST + "gone"})
    team.row("user", needs=["gone"])
    write_project(sandbox, "find_package(good REQUIRED)", "find_package(user REQUIRED)",
                  fetching("forked", repository="nowhere"), "find_package(forked REQUIRED)")
    assert list(untranslated(sandbox)) == ["CMakeLists.txt:4 user", "CMakeLists.txt:5 forked"]
    assert team.entries() == {"good": FIRST}


def test_under_a_registry_a_lookup_is_no_library_of_the_built_in_catalogue(sandbox, team):
    sandbox.manifest(registry="registry.invalid/team")
    write_project(sandbox, "find_package(ZLIB REQUIRED)")
    assert "stax add catalog:zlib" in untranslated(sandbox)["CMakeLists.txt:3 ZLIB"]
    assert team.entries() == {}


def test_an_entry_that_is_there_stays(sandbox, team):
    team.repository("lib", tags=["v1.0.0", "v2.0.0"])
    sandbox.manifest([{"git": HOST + "lib", "rev": "v2.0.0"}])
    write_project(sandbox, fetching("lib"))
    assert "v2.0.0" in untranslated(sandbox)["CMakeLists.txt:3 lib"]
    assert team.entries() == {"lib": {"rev": "v2.0.0"}}


def test_a_pin_has_the_variables_that_it_reads_and_its_rows_keys(sandbox, team):
    team.row("low")
    lines = ['option(LIB_FAST "" OFF)', "set(SOURCES a.c)", "message(${SOURCES} ${LIB_SIZE} ${LIB_DATA} ${LIB_LATE})"]
    team.row("lib", library_on("lib", "low", lines=lines), tags=["v1.0.0", "v2.0.0"], needs=["low"],
             cmake={"options": {"LIB_FAST": "OFF", "OF_ROW": "1"}})
    sandbox.write({"cmake/Get.cmake": "function(get name tag)\n" + fetching("${name}", "GIT_TAG ${tag}", "lib")
                   + "\nendfunction()\n"})
    write_project(sandbox, "set(LIB_DATA ${CMAKE_SOURCE_DIR}/data)", 'set(LIB_FAST ON CACHE BOOL "" FORCE)',
                  "set(LIB_SIZE 3)", "set(SOURCES main.c)", "set(UNREAD 1)", "include(cmake/Get.cmake)",
                  "get(content v1.0.0)", "set(LIB_LATE 1)")
    assert list(untranslated(sandbox)) == ["CMakeLists.txt:3 content"]
    options = {"LIB_FAST": "ON", "LIB_SIZE": "3", "OF_ROW": "1"}
    assert team.entries() == {"content": FIRST | {"needs": ["low"], "cmake": {"options": options}}, "low": INDIRECT}


@pytest.mark.parametrize(("details", "keys"), [
    ("", {"submodules": "true"}), ('GIT_SUBMODULES ""', {"submodules": "false"}),
    ("GIT_SUBMODULES inner", {"submodules": ["inner"]})])
def test_a_pin_has_all_its_submodules_unless_it_names_some(sandbox, team, details, keys):
    inner = team.repository("inner")
    team.repository("lib").add_submodule("inner", HOST + "inner", inner.git("rev-parse", "HEAD"))
    write_project(sandbox, fetching("lib", f"GIT_TAG origin/main {details}"))
    assert untranslated(sandbox) == {}
    assert team.entries() == {"lib": {"rev": "main", **keys}}


def test_an_archive_keeps_its_checksum(sandbox, team, server):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.add(sandbox.write(library_on("lib"), sandbox.root / "files"), "top")
    server.on("/.*", Reply(body=content.getvalue()))
    url, digest = f"http://{server.host}/lib-1.2.tar.gz", hashlib.sha256(content.getvalue()).hexdigest()
    write_project(sandbox, f"FetchContent_Declare(lib URL {url} URL_HASH SHA256={'0' * 64})")
    sandbox.stax("import", code=6)
    write_project(sandbox, f"FetchContent_Declare(lib URL {url} URL_HASH SHA256={digest.upper()})")
    assert untranslated(sandbox) == {}
    assert list(team.entries().values()) == [{"url": url, "sha256": digest}]


@pytest.mark.parametrize("call", [
    fetching("lib", "GIT_TAG v1.0.0 PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/fix.patch || true"),
    fetching("lib", "GIT_TAG v1.0.0 PATCH_COMMAND patch -p1 < ${CMAKE_CURRENT_LIST_DIR}/fix.patch"),
    f"CPMAddPackage(NAME lib GIT_REPOSITORY {HOST}lib VERSION 1.0.0 PATCHES fix.patch)"])
def test_patches_carry_over(sandbox, team, call):
    team.repository("lib")
    sandbox.write({"fix.patch": PATCH})
    write_project(sandbox, call)
    assert untranslated(sandbox) == {}
    assert team.entries() == {"lib": FIRST | {"patches": ["fix.patch"]}}


@pytest.mark.parametrize("details", ["GIT_TAG v1.0.0 PATCH_COMMAND sed -i s/1/2/ lib.c", "GIT_TAG ${GIVEN_LATER}",
                                     "GIT_TAG v1.0.0 PATCH_COMMAND git apply -R ${CMAKE_SOURCE_DIR}/fix.patch"])
def test_a_pin_that_would_be_other_code_is_not_added(sandbox, team, details):
    team.row("lib")
    sandbox.write({"fix.patch": PATCH})
    write_project(sandbox, fetching("lib", details))
    assert list(untranslated(sandbox)) == ["CMakeLists.txt:3 lib"] and team.entries() == {}


def test_the_forms_of_cpm(sandbox, team):
    team.configure(rewrites={"https://github.com/team/short.git": f"file://{sandbox.root}/git/short"} | team.rewrites)
    for name in ("short", "long", "uri"):
        team.repository(name)
    team.repository("locked", tags=["v1.0.0", "v2.0.0"])
    commit = team.repository("exact.git").git("rev-parse", "HEAD")
    sandbox.write({"CPM.cmake": "function(CPMAddPackage)\nendfunction()\nmacro(CPMDeclarePackage)\nendmacro()\n",
                   "lock.cmake": f"CPMDeclarePackage(locked GIT_REPOSITORY {HOST}locked VERSION 1.0.0)\n"})
    write_project(sandbox, "include(CPM.cmake)", "CPMUsePackageLock(lock.cmake)",
                  'CPMAddPackage("gh:team/short@1.0.0")',
                  f'CPMAddPackage(GIT_REPOSITORY {HOST}long VERSION 1.0.0 OPTIONS "A two words" B)',
                  f'CPMAddPackage(URI "{HOST}exact.git@1.2#{commit}" OPTIONS "C 1")',
                  f"CPMFindPackage(NAME locked GIT_REPOSITORY {HOST}locked VERSION 2.0.0)")
    assert untranslated(sandbox) == {}
    assert team.entries() == {
        "short.git": FIRST | {"git": "https://github.com/team/short.git"}, "locked": FIRST,
        "long": FIRST | {"cmake": {"options": {"A": "two words", "B": "ON"}}},
        "exact.git": {"rev": commit, "version": "1.2", "cmake": {"options": {"C": "1"}}}}


@pytest.mark.parametrize(("call", "keys"), [
    (f"CPMAddPackage(NAME lib GIT_REPOSITORY {HOST}lib VERSION 1.0.0 DOWNLOAD_ONLY YES)", {"targets": {}}),
    (fetching("lib", "GIT_TAG v1.0.0 SOURCE_SUBDIR none"), {"targets": {}}),
    (fetching("lib").replace("MakeAvailable", "Populate"), {"targets": {}}),
    (fetching("lib").replace("MakeAvailable", "Populate") + "\nadd_subdirectory(${lib_SOURCE_DIR} lib)", {})])
def test_what_is_only_downloaded_has_no_build(sandbox, team, call, keys):
    team.row("lib")
    write_project(sandbox, call)
    assert untranslated(sandbox) == {}
    assert team.entries() == {"lib": FIRST | keys}


def test_the_files_of_a_download_are_there_and_its_build_never_runs(sandbox, team, cmake):
    team.repository("lib", function_files("lib", 4) | {"CMakeLists.txt": "message(FATAL_ERROR built)\n"})
    cmake.project("include(FetchContent)", fetching("lib", "GIT_TAG v1.0.0 SOURCE_SUBDIR none"),
                  cmake.program(printing("lib.c", "lib()")),
                  "target_include_directories(app PRIVATE ${lib_SOURCE_DIR} ${lib_SOURCE_DIR}/include)")
    assert untranslated(sandbox) == {}
    assert cmake.output() == "4"


def test_the_row_wins_over_what_a_find_module_would_fetch(sandbox, team):
    team.row("lib")
    sandbox.write({"cmake/Findlib.cmake": "find_library(LIB odd)\n" + fetching("lib", repository="nowhere")})
    write_project(sandbox, "list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)", "find_package(lib REQUIRED)")
    assert untranslated(sandbox) == {}
    assert team.entries() == {"lib": FIRST}


@pytest.mark.parametrize("files", [[], [".gitmodules"]])
def test_a_submodule_that_the_build_adds_has_the_commit_of_the_tree(sandbox, team, files):
    first = team.repository("lib", tags=["v1.0.0", "v2.0.0"]).git("rev-parse", "HEAD~")
    project = Repository(sandbox, "app")
    project.git("remote", "add", "origin", HOST + "app")
    project.add_submodule("extern/lib", "../lib", first)
    project.add_submodule("theme", "../theme", first)
    sandbox.run("cp", "-a", f"{project.folder}/.", ".")
    write_project(sandbox, "if(EXISTS ${CMAKE_SOURCE_DIR}/extern/lib/CMakeLists.txt)", "add_subdirectory(extern/lib)",
                  "endif()")
    assert list(untranslated(sandbox, *files)) == [".gitmodules:5 theme"]
    assert team.entries() == {"lib": {"rev": first}}


def test_two_commands_move_a_project_whose_files_stay_as_they_are(sandbox, team):
    team.row("named", aliases=["Other"])
    team.repository("lib", library_on("lib", lines=["add_library(lib::lib ALIAS lib)"]))
    team.repository("files", function_files("files", 20) | {"CMakeLists.txt": "message(FATAL_ERROR built)\n"})
    team.row("check")
    sandbox.write({"fix.patch": PATCH, "app.c": printing("named.h lib.h files.c", "named() + lib() + files()"),
                   "tests/CMakeLists.txt": "find_package(check REQUIRED)\n"})
    write_project(sandbox, "include(FetchContent)", "find_package(Other REQUIRED)",
                  fetching("content", "GIT_TAG v1.0.0 PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/fix.patch", "lib"),
                  fetching("files", "GIT_TAG v1.0.0 SOURCE_SUBDIR none"), "add_executable(app app.c)",
                  "target_include_directories(app PRIVATE ${files_SOURCE_DIR} ${files_SOURCE_DIR}/include)",
                  "target_link_libraries(app named::named lib::lib)", "add_subdirectory(tests)")
    assert untranslated(sandbox) == {}
    sandbox.stax("configure", "-B", "build", "-G", "Ninja")
    sandbox.run("cmake", "--build", "build")
    assert sandbox.run(sandbox.project / "build/app").stdout.strip() == "28"
