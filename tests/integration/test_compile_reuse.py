"""A package is compiled again only for a change that reaches it, and never keeps an old dependency."""

import difflib
import os
import random
import re

import pytest

from harness.cmake import compiled, function_files, own_project
from harness.compiling import compiled_in, exec_program, installing, wrapper
from harness.libraries import LIBRARIES, compiled_entries
from harness.signing import Key

LOW = {"include/low.h": "#define LOW_NUMBER 10\nint low(void);\n", "include/unread.h": "#define UNREAD 0\n",
       "low.c": "#include <low.h>\nint low(void) { return 1; }\n", "private.h": "#define PRIVATE 0\n",
       **own_project("low", installing("low"))}
MID = {"include/mid.h": "int mid(void);\n", "plain.c": "int plain(void) { return 0; }\n",
       "mid.c": "#include <low.h>\nint mid(void) { return low() + LOW_NUMBER; }\n",
       "tool.c": '#include <stdio.h>\nint mid(void);\nint main(void) { printf("%d", mid()); }\n'}
PROGRAM = "add_executable(tool tool.c)\ntarget_link_libraries(tool PRIVATE mid)\ninstall(TARGETS tool)"
SOURCE_CHANGE = {"low.c": LOW["low.c"].replace("1", "2")}


def mid_project(*lines):
    return MID | own_project("mid", "target_sources(mid PRIVATE plain.c)", "find_package(low REQUIRED)",
                             "target_link_libraries(mid PRIVATE low::low)", *lines)


def patch_between(before, after):
    return "".join(line for name, text in after.items() for line in difflib.unified_diff(
        before.get(name, "").splitlines(True), text.splitlines(True), f"a/{name}" if name in before else "/dev/null",
        f"b/{name}"))


class Graph:
    """The project calls mid, which calls low. A compiler launcher notes each source that is compiled."""

    def __init__(self, cached, mid, low=LOW, low_keys=None, **keys):
        self.cached, self.low, self.keys = cached, low, keys
        self._low = cached.publish("low", low, **(low_keys or {}))
        self._mid = cached.publish("mid", mid)
        self._log = cached.sandbox.root / "compiled-sources"
        self._launcher = wrapper(cached.sandbox, "noting", f'echo "$@" >> {self._log}; exec "$@"')
        cached.call("mid")

    def build(self, changes=None, *flags, **options):
        """The packages that were built, the sources of mid that were compiled, and what the program prints."""
        self.cached.sandbox.write({"low.patch": patch_between(self.low, changes or {})})
        self.cached.declare([{"ref": self._low, **({"patches": ["low.patch"]} if changes else {})},
                             {"ref": self._mid, "needs": ["low"]}], **self.keys)
        self._log.write_text("")
        self.result = self.cached.configure(f"-DCMAKE_C_COMPILER_LAUNCHER={self._launcher}", *flags, **options)
        sources = sorted(set(re.findall(r"\b(mid|plain|tool)\.c(?:\s|$)", self._log.read_text())))
        return compiled_in(self.result), sources, self.cached.cmake.output()

    @property
    def entry(self):
        [link] = (self.cached.cmake.folder / ".stax/sources").glob("mid-*-installed")
        return link.resolve()

    def tool_prints(self):
        return self.cached.sandbox.run(self.entry / "bin/tool").stdout


def test_a_static_library_stays_when_a_source_below_it_changes(cached):
    graph = Graph(cached, mid_project())
    assert graph.build() == (["low", "mid"], ["mid", "plain"], "11")

    assert graph.build(SOURCE_CHANGE) == (["low"], [], "12")
    assert graph.build({"private.h": "\n"}) == (["low"], [], "11")


def test_that_holds_above_described_targets_too(cached):
    files = {name: text for name, text in LOW.items() if name != "CMakeLists.txt"}
    graph = Graph(cached, mid_project(), files, {"targets": compiled("low")})
    graph.build()

    assert graph.build(SOURCE_CHANGE) == (["low"], [], "12")


def test_a_changed_header_compiles_only_the_sources_that_have_read_it(cached):
    graph = Graph(cached, mid_project())
    graph.build()

    assert graph.build({"include/low.h": LOW["include/low.h"].replace("10", "20")}) == (["low", "mid"], ["mid"], "21")
    graph.result.says("dependency low: changed", "mid keeps 1 of its 2 objects")
    assert graph.build({"include/unread.h": "\n", "include/new.h": "\n"})[2] == "11"
    assert graph.build({"include/unread.h": "\n\n", "include/new.h": "\n"})[1:] == ([], "11")


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_a_program_is_linked_again_from_the_objects_that_it_had(cached, linkage):
    graph = Graph(cached, mid_project(PROGRAM))
    graph.build(None, f"-DSTAX_LINKAGE={linkage}")

    assert graph.build(SOURCE_CHANGE, f"-DSTAX_LINKAGE={linkage}") == (["low", "mid"], [], "12")
    assert graph.tool_prints() == "12"


OTHER_BUILDS = {
    "Meson": {"meson.build": "project('mid', 'c')\ninstall_headers('include/mid.h')\n"
                             "library('mid', 'mid.c', 'plain.c', dependencies: dependency('low'), install: true)\n"},
    "make": {"Makefile": "libmid.a: mid.o plain.o\n\t$(AR) rcs $@ $^\n"}}


@pytest.mark.parametrize("build_system", OTHER_BUILDS)
def test_other_build_systems_compile_nothing_again(cached, build_system):
    graph = Graph(cached, MID | OTHER_BUILDS[build_system])
    assert graph.build()[1:] == (["mid", "plain"], "11")

    assert graph.build(SOURCE_CHANGE) == (["low"] if build_system == "Meson" else ["low", "mid"], [], "12")


def test_the_teams_cache_has_what_a_change_does_not_reach(cached, registry):
    graph = Graph(cached, mid_project(PROGRAM), buildCache=registry.ref("builds"))
    graph.build(env={"STAX_BUILD_CACHE_PUSH": 1})
    cached.use_new_store()

    assert graph.build(SOURCE_CHANGE) == (["low", "mid"], [], "12")
    assert graph.tool_prints() == "12"


def test_a_library_from_the_teams_cache_goes_with_another_build_of_its_dependency(cached, registry):
    graph = Graph(cached, mid_project(), buildCache=registry.ref("builds"))
    graph.build(env={"STAX_BUILD_CACHE_PUSH": 1})
    cached.use_new_store()
    assert graph.build(SOURCE_CHANGE, env={"STAX_BUILD_CACHE_PUSH": 1}) == (["low"], [], "12")
    cached.use_new_store()

    assert graph.build(SOURCE_CHANGE) == ([], [], "12")


# Each puts what low() gives, or a trace of it, into seen.h.
WRITES = 'file(WRITE ${PROJECT_BINARY_DIR}/seen.h "#define SEEN %s")'
LOW_FILE = "find_library(file low REQUIRED)"
USES_OF_THE_LIBRARY = {
    "a check that runs": f"""
        try_run(status built ${{PROJECT_BINARY_DIR}} ${{PROJECT_SOURCE_DIR}}/check.c LINK_LIBRARIES low::low)
        {WRITES % "${status}"}""",
    "a hash of the file": f"""
        {LOW_FILE}
        file(SHA256 ${{file}} hash)
        string(SUBSTRING ${{hash}} 0 6 hash)
        {WRITES % "0x${hash}"}""",
    "a custom command": """
        add_custom_command(OUTPUT seen.h COMMAND sh ${PROJECT_SOURCE_DIR}/sum.sh $<TARGET_FILE:low::low>)
        target_sources(mid PRIVATE seen.h)""",
    "a source of it": f"""
        file(STRINGS ${{low_SOURCE_DIR}}/low.c line REGEX return)
        string(REGEX MATCH [0-9] number "${{line}}")
        {WRITES % "${number}"}"""}


@pytest.mark.parametrize("use", USES_OF_THE_LIBRARY)
def test_a_build_that_has_looked_into_the_library_runs_again(cached, use):
    files = mid_project(USES_OF_THE_LIBRARY[use], "target_include_directories(mid PRIVATE ${PROJECT_BINARY_DIR})") | {
        "mid.c": "#include <seen.h>\nint mid(void) { return SEEN; }\n",
        "check.c": "int low(void);\nint main(void) { return low(); }\n",
        "sum.sh": 'echo "#define SEEN $(cksum < "$1" | cut -c1-6)" > seen.h\n'}
    graph = Graph(cached, files)
    before = graph.build()[2]

    built, sources, after = graph.build(SOURCE_CHANGE)

    assert (built, sources) == (["low", "mid"], ["mid"]) and after != before


def test_a_library_that_has_taken_in_its_dependency_gets_the_new_one(cached):
    graph = Graph(cached, mid_project("""
        file(GENERATE OUTPUT merge.sh CONTENT "ar x $<TARGET_FILE:low::low> && ar rs libmid.a low.c.o")
        add_custom_command(TARGET mid POST_BUILD COMMAND sh merge.sh)"""))
    graph.build()

    assert graph.build(SOURCE_CHANGE) == (["low", "mid"], [], "12")


def test_a_file_that_names_the_dependencys_folder_names_the_new_one(cached):
    graph = Graph(cached, mid_project(LOW_FILE, 'file(WRITE ${PROJECT_BINARY_DIR}/mid.pc "Libs: ${file}")',
                                      "install(FILES ${PROJECT_BINARY_DIR}/mid.pc DESTINATION share)"))
    graph.build()
    graph.build(SOURCE_CHANGE)

    [low] = (cached.cmake.folder / ".stax/sources").glob("low-*-installed")
    assert low.resolve().name in (graph.entry / "share/mid.pc").read_text()


def test_an_install_step_that_has_read_the_library_runs_again(cached):
    graph = Graph(cached, mid_project(r"""install(CODE [[file(SHA256 $<TARGET_FILE:low::low> hash)
        file(WRITE $ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/hash ${hash})]])"""))
    graph.build()
    before = (graph.entry / "hash").read_text()
    graph.build(SOURCE_CHANGE)

    assert (graph.entry / "hash").read_text() != before


def test_no_object_keeps_the_path_of_the_dependencys_old_sources(cached):
    graph = Graph(cached, mid_project("target_include_directories(mid PRIVATE ${low_SOURCE_DIR})") | {
        "mid.c": "#include <private.h>\nint mid(void) { return where()[0]; }\n"},
        LOW | {"private.h": "static const char* where(void) { return __FILE__; }\n"})
    graph.build()

    assert "mid" in graph.build(SOURCE_CHANGE)[1]


def test_a_key_signs_no_object_that_another_has_compiled(cached, sandbox, registry):
    graph = Graph(cached, mid_project(PROGRAM), buildCache=registry.ref("builds"))
    graph.build(env={"STAX_BUILD_CACHE_PUSH": 1})
    cached.use_new_store()
    graph.build(SOURCE_CHANGE)
    assert (graph.entry / "stax-origin.txt").exists()

    sources = graph.build({"low.c": LOW["low.c"].replace("1", "3")},
                          env={"STAX_BUILD_CACHE_PUSH": 1, "STAX_SIGNING_KEY": Key(sandbox, "acme").private})[1]

    assert sources == ["mid", "plain", "tool"]
    graph.result.says("pushed mid")


@pytest.mark.parametrize("source, header", [
    ("#include <iso646.h>\n", "iso646.h"), ("#if __has_include(<more/x.h>)\n#include <more/x.h>\n#endif\n", "more/x.h"),
    ("#define NAME <x.h>\n#if __has_include(NAME)\n#include NAME\n#endif\n", "x.h")])
def test_a_new_header_that_a_source_would_now_find_compiles_it(cached, source, header):
    graph = Graph(cached, mid_project() | {
        "mid.c": f"{source}#ifndef NEW\n#define NEW 0\n#endif\nint mid(void) {{ return NEW; }}\n"})
    graph.build()

    assert graph.build({f"include/{header}": "#define NEW 5\n"})[1:] == (["mid"], "5")


HIDDEN_READS = {
    "the assembler": ('find_file(number number REQUIRED)\nconfigure_file(${number} number COPYONLY)',
                      '__asm__(".data\\nnumber: .INCBIN \\"number\\"\\n.text");\n'
                      'extern __attribute__((visibility("hidden"))) char number;\n'
                      "int mid(void) { return number - '0'; }\n"),
    "a precompiled header": ("target_precompile_headers(mid PRIVATE <number>)", "int mid(void) { return NUMBER; }\n")}


@pytest.mark.parametrize("reader", HIDDEN_READS)
def test_an_object_is_not_kept_if_its_compile_has_read_more_than_it_tells(cached, reader):
    lines, source = HIDDEN_READS[reader]
    text = "{}\n" if reader == "the assembler" else "#define NUMBER {}\n"
    graph = Graph(cached, mid_project(lines) | {"mid.c": source}, LOW | {"include/number": text.format(1)})
    assert graph.build()[2] == "1"

    assert graph.build({"include/number": text.format(2)})[2] == "2"


def files_of(entry):
    return {str(path.relative_to(entry)): path.read_bytes() for path in entry.rglob("*") if path.is_file()}


@pytest.mark.newest_tools
@pytest.mark.parametrize("with_program", [False, True])
def test_after_random_patches_the_entry_is_that_of_an_empty_store(cached, sandbox, with_program):
    """STAX_TEST_CHANGES and STAX_TEST_SEED make a longer run, or another."""
    chance = random.Random(f"{os.environ.get('STAX_TEST_SEED', '1')} {with_program}")
    choices = {"low.c": [LOW["low.c"].replace("1", digit) for digit in "234"], "private.h": ["\n"],
               "include/low.h": [LOW["include/low.h"].replace("10", "20"), "\n" + LOW["include/low.h"]],
               "include/unread.h": ["\n"],
               "include/stdio.h": ["#include_next <stdio.h>\n#define printf(f, n) puts(f)\n"],
               "CMakeLists.txt": [LOW["CMakeLists.txt"] + "\ntarget_compile_definitions(low PUBLIC mid_unused=1)\n"]}
    low = LOW | {"CMakeLists.txt": LOW["CMakeLists.txt"] + "\n"}
    graph = Graph(cached, mid_project(PROGRAM if with_program else ""), low)
    graph.build(None, "-DCMAKE_BUILD_TYPE=Debug")
    for number in range(int(os.environ.get("STAX_TEST_CHANGES", 3))):
        changes = {name: chance.choice(choices[name]) for name in chance.sample(sorted(choices), chance.choice([1, 2]))}
        outcomes = []
        for env in ({}, {"STAX_CACHE_DIR": sandbox.root / f"empty-{number}"}):
            printed = graph.build(changes, "-DCMAKE_BUILD_TYPE=Debug", env=env)[2]
            outcomes.append((printed, files_of(graph.entry)))
        assert outcomes[0] == outcomes[1], changes


def test_a_patch_to_zlib_compiles_no_source_of_libpng(cached, sandbox, registry):
    zlib, libpng = (LIBRARIES[name].publish(sandbox, registry) for name in ("zlib", "libpng"))
    source = {"zutil.c": (LIBRARIES["zlib"].folder / "zutil.c").read_text()}
    sandbox.write({"zlib.patch": patch_between(source, {"zutil.c": source["zutil.c"].replace(
        '"need dictionary"', '"patched message"')})})
    cached.cmake.project(cached.cmake.program(LIBRARIES["libpng"].program, "PNG::PNG", suffix="cpp"), languages="C CXX")
    cached.declare([zlib, libpng])
    cached.configure()
    before = set(compiled_entries(sandbox.store))
    cached.declare([{"ref": zlib, "patches": ["zlib.patch"]}, libpng])

    result = cached.configure()

    kept, of_all = re.search(r"libpng keeps (\d+) of its (\d+) objects", result.stderr).groups()
    assert kept == of_all and int(kept) >= 15
    [entry] = [entry for entry in set(compiled_entries(sandbox.store)) - before if (entry / "bin/pngfix").exists()]
    contents = b"".join(files_of(entry).values())
    assert b"patched message" in contents and b"need dictionary" not in contents
    assert compiled_in(cached.configure("-DCMAKE_CXX_STANDARD=20")) == []


STANDARD_TO_HEADER = 'file(WRITE include/standard.h "#define STANDARD ${%s}")'
CXX_USES = {
    "no C++": ("", False),
    "only the language": ("enable_language(CXX)", False),
    "its own flags for C++": ('set(CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS} -Wall")', False),
    "a branch that is not taken": (f"if(MSVC)\n{STANDARD_TO_HEADER % 'CMAKE_CXX_STANDARD'}\nendif()", False),
    "a source": ("enable_language(CXX)\ntarget_sources(lib PRIVATE more.cpp)", True),
    "a check": ("enable_language(CXX)\ninclude(CheckIncludeFileCXX)\ncheck_include_file_cxx(span has_span)", True),
    "the variable": (STANDARD_TO_HEADER % "CMAKE_CXX_STANDARD", True),
    "a name that is put together": ("set(language CXX)\n" + STANDARD_TO_HEADER % "CMAKE_${language}_STANDARD", True),
    "a template": ("configure_file(standard.h.in standard.h)", True)}


@pytest.mark.newest_tools
@pytest.mark.parametrize("use", CXX_USES)
def test_only_a_package_that_has_used_the_settings_of_cxx_depends_on_them(cached, use):
    lines, depends = CXX_USES[use]
    cached.declare([cached.library("lib", 1, lines, files={"more.cpp": "", "standard.h.in": "@CMAKE_CXX_STANDARD@"})])
    cached.call("lib", languages="C CXX")
    cached.configure("-DCMAKE_CXX_STANDARD=17")

    result = cached.configure("-DCMAKE_CXX_STANDARD=20", "-DCMAKE_CXX_FLAGS=-O1")

    assert compiled_in(result) == ["lib"] * depends
    assert ("CMAKE_CXX_STANDARD: '20', was '17'" in result.stderr) == depends


def test_a_makefile_in_c_does_not_depend_on_the_flags_of_cxx(sandbox):
    sandbox.write(function_files("lib", 1) | {"Makefile": "liblib.a: lib.o\n\t$(AR) rcs $@ $^\nlib.o: lib.c\n"
                                                          "\t$(CC) -Iinclude -c lib.c\n"}, "lib")
    sandbox.manifest([{"path": "lib"}])
    assert compiled_in(exec_program(sandbox, env={"CXXFLAGS": "-std=c++17"})) == ["lib"]

    assert compiled_in(exec_program(sandbox, env={"CXXFLAGS": "-std=c++20"})) == []
