"""A package from a git tag learns that tag, by `git describe` or by `export-subst`."""

import shutil
import tarfile

import pytest

from harness import Executable, snapshot
from harness.cmake import expect, function_files, own_project, printing
from harness.compiling import compiled_in, installing
from harness.git import Repository, hide_program

DESCRIBE = """
    find_package(Git REQUIRED)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/.git)
      execute_process(COMMAND ${GIT_EXECUTABLE} describe --dirty WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
                      OUTPUT_VARIABLE tag)
    endif()"""
SUBSTITUTE = 'set(tag "$Format:%(describe)$")'
ATTRIBUTES = {".gitattributes": "CMakeLists.txt export-subst\n"}
ASKING = {"version.sh": "git describe\n"}


def versioned(way):
    """A library whose function gives the minor number of the tag that `way` finds, or 0."""
    return function_files("lib", "MINOR") | ATTRIBUTES | {"CMakeLists.txt": f"""
        cmake_minimum_required(VERSION 3.25)
        {way}
        set(version 0.0.0)
        if(tag MATCHES "^v([0-9.]+)\\n?$")
          set(version ${{CMAKE_MATCH_1}})
        endif()
        project(lib VERSION ${{version}} LANGUAGES C)
        add_library(lib lib.c)
        target_include_directories(lib PUBLIC include)
        target_compile_definitions(lib PRIVATE MINOR=${{PROJECT_VERSION_MINOR}})
        {installing("lib")}
        include(CMakePackageConfigHelpers)
        write_basic_package_version_file(libConfigVersion.cmake COMPATIBILITY SameMajorVersion)
        file(WRITE ${{PROJECT_BINARY_DIR}}/libConfig.cmake "")
        install(FILES ${{PROJECT_BINARY_DIR}}/libConfig.cmake ${{PROJECT_BINARY_DIR}}/libConfigVersion.cmake
                DESTINATION lib/cmake/lib)"""}


@pytest.fixture
def lib(sandbox):
    """The commit that a test adds has a parent, with an older tag."""
    lib = Repository(sandbox, "lib")
    lib.commit({}, "v1.0.0")
    return lib


def ask(sandbox, *arguments, folder=".", **options):
    return sandbox.run("git", *arguments, cwd=sandbox.installed("lib") / folder, **options).stdout.strip()


def tag_the_project(sandbox):
    for command in (["init"], ["commit", "--allow-empty", "-m", "a"], ["tag", "-a", "-m", "a", "v9.9.9"]):
        sandbox.run("git", "-c", "user.name=a", "-c", "user.email=a@b", *command)


def call_lib(cmake, *lines):
    cmake.project(*lines, cmake.program(printing("lib.h", "lib()"), "lib::lib"))


@pytest.mark.parametrize("way", [DESCRIBE, SUBSTITUTE], ids=["describe", "export-subst"])
def test_find_package_reports_the_tag(sandbox, cmake, lib, way, build_mode):
    lib.commit(versioned(way), "v1.4.2")
    tag_the_project(sandbox)
    sandbox.manifest([lib.entry(version="1.4.2")])
    call_lib(cmake, "find_package(lib 1.4 REQUIRED)", expect("lib_VERSION STREQUAL 1.4.2"))

    assert "warning" not in cmake.configure().stderr.lower()
    assert cmake.output() == "4"
    assert list(cmake.folder.rglob("record.cmake")), "the next configure would run stax again"


@pytest.mark.parametrize("way", [DESCRIBE, SUBSTITUTE], ids=["describe", "export-subst"])
def test_a_translation_for_bazel_has_the_tag(bazel, way):
    lib = Repository(bazel.sandbox, "lib")
    lib.commit(versioned(way), "v1.4.2")
    bazel.declare([lib.entry(rev="v1.4.2")])
    bazel.call("lib")

    assert bazel.output() == "4"
    assert not [path for path in bazel.files("lib") if ".git/" in path]


def test_a_build_that_is_not_cmakes_has_the_tag(sandbox, lib):
    lib.commit(function_files("lib", "MINOR") | {"configure": Executable("""#!/bin/sh
        top=$(dirname "$0")
        for word; do case $word in --prefix=*) prefix=${word#*=};; esac; done
        minor=$(cd "$top" && git describe --tags | cut -d. -f2)
        printf 'all:\\n\\tcc -I%s/include -DMINOR=%s -c %s/lib.c && ar rc liblib.a lib.o\\n' $top $minor $top >Makefile
        printf 'install:\\n\\tinstall -D liblib.a $(DESTDIR)%s/lib/liblib.a\\n' $prefix >>Makefile
        printf '\\tcp -r %s/include $(DESTDIR)%s\\n' $top $prefix >>Makefile
        """), "Makefile.in": ""}, "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    sandbox.write({"main.c": printing("lib.h", "lib()")})

    script = "cc main.c $(pkg-config --cflags --libs lib) && ./a.out"
    assert sandbox.stax("exec", "--compile", "--", "sh", "-c", script).stdout == "4"


@pytest.mark.parametrize("flags", [[], ["--object-format=sha256"]], ids=["sha1", "sha256"])
def test_git_answers_as_in_a_shallow_clone(sandbox, flags):
    lib = Repository(sandbox, "lib", *flags)
    lib.commit({}, "v1.0.0")
    (lib.folder / "link").symlink_to("src")
    lib.commit(ASKING | {"src/a b.c": "", "run": Executable("")}, "v1.4.2")
    sandbox.run("git", "clone", "--depth=1", "--branch=v1.4.2", lib.url, "clone")
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    sandbox.build()

    for question in ["describe", "describe --tags --always --dirty", "describe --long", "describe --abbrev=0",
                     "describe --match v[0-9]*", "describe --match other* --always", "describe --exact-match HEAD",
                     "describe --broken", "rev-parse HEAD", "rev-parse --short HEAD", "rev-parse --abbrev-ref HEAD",
                     "rev-list --count HEAD", "log -1 --format=%H%cI%an%s", "show -s --format=%ct", "ls-files",
                     "tag --points-at HEAD", "status --porcelain", "diff-index --quiet HEAD", "diff --quiet HEAD"]:
        assert ask(sandbox, *question.split()) == sandbox.run("git", *question.split(), cwd="clone").stdout.strip()
    sandbox.stax("cache", "verify")


def test_a_lightweight_tag_counts_as_annotated(sandbox, lib):
    lib.git("tag", "v1.4.2", lib.commit(ASKING))
    sandbox.manifest([lib.entry(version="^1")])
    sandbox.build()
    assert ask(sandbox, "describe") == ask(sandbox, "describe", "--tags") == "v1.4.2"


def test_placeholders_are_expanded_as_git_archive_does(sandbox, lib):
    text = "$Format:%H %h %T %P$, $Format:%an <%ae> %cI %ad %s%n$ $Format:%(describe:tags,match=v*)$ $Format:$ $Format:"
    lib.commit({".gitattributes": "*.in export-subst\nplain.in -export-subst\n", "a b.in": text, "plain.in": text,
                "deep/.gitattributes": "refs export-subst", "deep/refs": "$Format:%D$;$Format:%d$", "other": text},
               "v1.4.2")
    lib.git("switch", "--orphan", "other")
    lib.git("branch", "--delete", "--force", "main")
    lib.git("archive", "--output", sandbox.root / "lib.tar", "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    sandbox.build()

    with tarfile.open(sandbox.root / "lib.tar") as archive:
        expected = {member.name: member.isfile() and archive.extractfile(member).read() for member in archive}
    assert {path: content or False for path, content in snapshot(sandbox.installed("lib")).items()} == expected
    assert expected["deep/refs"] == b"tag: v1.4.2; (tag: v1.4.2)"


@pytest.mark.parametrize("files, is_shared", [
    ({"README.md": "Run `git describe`.", ".ci/release.sh": "git describe", "a.sh": "# git describe"}, True),
    ({"a.sh": "git rev-parse HEAD"}, True),
    ({"a.in": "$Format:%H$", ".gitattributes": "a.in export-subst"}, True),
    ({"a.in": "$Format:%D$", ".gitattributes": "b.in export-subst"}, True),
    ({"a.in": "$Format:%D$", ".gitattributes": "a.in export-subst"}, False),
    ({"tools/version": "#!/bin/sh\ngit -C .. tag --points-at HEAD"}, False),
], ids=["prose", "commit", "commit placeholder", "no attribute", "tag placeholder", "script"])
def test_the_tag_is_in_the_key_only_if_something_can_see_it(sandbox, lib, files, is_shared):
    lib.git("tag", "v1.5.0", lib.commit(function_files("lib", 1) | own_project("lib") | files, "v1.4.2"))
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    assert compiled_in(sandbox.stax("build", "--compile")) == ["lib"]
    sandbox.manifest([lib.entry(rev="v1.5.0")])

    second = sandbox.stax("build", "--compile")

    assert compiled_in(second) == ([] if is_shared else ["lib"])
    assert ("tag: 'v1.5.0', was 'v1.4.2'" in second.stderr) != is_shared


def test_only_a_tag_gives_a_repository_and_none_is_the_projects(sandbox, cmake, lib, build_mode):
    places = ["WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}", "WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}", ""]
    commit = lib.commit(function_files("lib", "ANSWERS") | own_project("lib", "set(answers 0)", *(f"""
        execute_process(COMMAND git describe {place} OUTPUT_VARIABLE tag ERROR_QUIET)
        if(tag)
          {expect("tag MATCHES v1.4.2")}
          math(EXPR answers "${{answers}} + 1")
        endif()""" for place in places), "target_compile_definitions(lib PRIVATE ANSWERS=${answers})"), "v1.4.2")
    lib.git("branch", "v1.4.x")
    tag_the_project(sandbox)
    call_lib(cmake)

    for rev, answers in [("v1.4.2", "3"), ("v1.4.x", "0"), (commit, "0")]:
        sandbox.manifest([lib.entry(rev=rev)])
        cmake.configure()
        assert cmake.output() == answers, rev


def test_a_package_that_another_loads_does_not_see_its_repository(sandbox, cmake, lib):
    sandbox.write(function_files("own", 1) | own_project("own", expect("NOT DEFINED ENV{GIT_DIR}")), "own")
    lib.commit(function_files("lib", 1) | {"name.txt": "own"} | own_project(
        "lib", "execute_process(COMMAND git describe)", "file(READ name.txt name)", "find_package(${name} REQUIRED)",
        "execute_process(COMMAND git describe OUTPUT_VARIABLE tag)", expect("tag MATCHES v1.4.2")), "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2", build="subproject"), {"path": "own"}])
    call_lib(cmake, expect("NOT DEFINED ENV{GIT_DIR}"))
    assert cmake.output() == "1"


@pytest.mark.parametrize("selector", [{"version": "^1"}, {"rev": "v1.4.2"}], ids=["range", "rev"])
def test_the_tag_comes_from_the_store_or_a_layout(sandbox, lib, selector):
    lib.commit(ASKING, "v1.4.2")
    sandbox.manifest([lib.entry(**selector)], policy={"floating": "allow"})
    sandbox.build()
    lock = sandbox.read("stax.lock")
    shutil.rmtree(sandbox.store)
    sandbox.stax("vendor", "vendor")
    sandbox.build()
    shutil.rmtree(lib.folder)

    assert "removed 0 packages" in sandbox.stax("cache", "gc").stdout
    sandbox.stax("cache", "verify")
    assert "warning" not in sandbox.stax("build", "--offline", env={"PATH": ""}).stderr
    assert ask(sandbox, "describe") == "v1.4.2"
    shutil.rmtree(sandbox.store)
    sandbox.build("--frozen", "--layout", "vendor")
    assert ask(sandbox, "describe") == "v1.4.2"
    assert sandbox.read("stax.lock") == lock


def test_a_moved_tag_still_names_the_locked_commit(sandbox, lib):
    commit = lib.commit(ASKING, "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    sandbox.build()
    lib.commit({}, "v1.4.2")
    shutil.rmtree(sandbox.store)
    sandbox.build()
    assert (ask(sandbox, "describe"), ask(sandbox, "rev-parse", "HEAD")) == ("v1.4.2", commit)


def test_a_tag_that_cannot_be_told_is_a_warning_on_each_run(sandbox, lib):
    lib.commit(ASKING, "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2")])
    sandbox.build()
    shutil.rmtree(sandbox.store)
    sandbox.stax("vendor", "vendor")
    shutil.rmtree(sandbox.store)
    sandbox.stax("tree")  # It fetches the locked commit, and lists no refs.

    for _ in range(2):
        sandbox.stax("build", "--offline").says("lib asks git for its version", "offline")
    sandbox.stax("build", "--layout", "vendor", env=hide_program(sandbox, "git")).says("lib asks git for its version")
    assert not (sandbox.installed("lib") / ".git").exists()
    assert "warning" not in sandbox.stax("build").stderr
    assert ask(sandbox, "describe") == "v1.4.2"


def test_a_patch_applies_to_the_committed_files_and_leaves_them_clean(sandbox, lib):
    lib.commit({"a.in": "$Format:%D$\none\n", ".gitattributes": "a.in export-subst", "a.sh": "true\n"}, "v1.4.2")
    sandbox.write({"a.in": "$Format:%D$\ntwo\n", "a.sh": "git describe\n"}, lib.folder)
    sandbox.write({"fix.patch": lib.git("diff") + "\n"})
    sandbox.manifest([lib.entry(rev="v1.4.2", patches=["fix.patch"])])
    sandbox.build()

    assert "removed 0 packages" in sandbox.stax("cache", "gc").stdout
    sandbox.stax("build", "--offline", env={"PATH": ""})
    assert (sandbox.installed("lib") / "a.in").read_text() == "tag: v1.4.2\ntwo\n"
    assert ask(sandbox, "describe", "--dirty") == "v1.4.2"


@pytest.mark.parametrize("submodules", [True, False])
def test_a_submodule_is_neither_fetched_again_nor_given_the_tag(sandbox, lib, submodules):
    part = Repository(sandbox, "part")
    recorded = part.commit({"part.h": ""})
    lib.add_submodule("part", part.url, recorded)
    commit = lib.commit(ASKING, "v1.4.2")
    sandbox.manifest([lib.entry(rev="v1.4.2", submodules=submodules)])
    sandbox.build()
    shutil.rmtree(part.folder)

    ask(sandbox, "submodule", "update", "--init", "--recursive")

    assert ask(sandbox, "describe", "--dirty") == "v1.4.2"
    assert ask(sandbox, "rev-parse", "HEAD", folder="part") == (recorded if submodules else commit)
    assert ask(sandbox, "tag", folder="part") == ("" if submodules else "v1.4.2")


def test_gc_removes_the_copy_for_a_tag_that_is_no_longer_used(sandbox, lib):
    lib.git("tag", "v1.5.0", lib.commit(ASKING, "v1.4.2"))
    for tag in ("v1.4.2", "v1.5.0"):
        sandbox.manifest([lib.entry(rev=tag)])
        sandbox.build()

    removed = sandbox.stax("cache", "gc").stdout

    assert "v1.4.2 (derived)" in removed and "v1.5.0" not in removed
    assert ask(sandbox, "describe") == "v1.5.0"
