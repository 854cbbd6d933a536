"""What a build has read decides where its result is used. test_compile_proof.py changes many more things at random."""

import shutil
from pathlib import Path

import pytest

from harness import Executable, Sandbox
from harness.cmake import CMake, cmake_lists, function_files, own_project, printing
from harness.compiling import cached_tags, compiled_in, exec_program, installing, outcome, with_makefile, wrapper
from harness.faults import can_mount, with_mounts
from harness.git import hide_program
from harness.reading import module_file, script

pytestmark = pytest.mark.newest_tools

PUSH = {"STAX_BUILD_CACHE_PUSH": 1}


def source(expression, *headers):
    includes = "".join(f"#include <{name}>\n" for name in headers)
    return {"lib.c": f"{includes}int lib(void) {{ return {expression}; }}\n"}


def plain(expression, *headers, flags=""):
    return with_makefile(f"$(CC) {flags} -c lib.c", source(expression, *headers))


def sysroot_in(sandbox, files):
    """It has links to the machine's C library, and its own copy of the kernel's headers."""
    root = sandbox.root / "sysroot"
    if not root.exists():
        for folder in ("usr/include/linux", "usr/lib"):
            (root / folder).mkdir(parents=True)
        for name in sandbox.run("dpkg-query", "--listfiles", "libc6-dev", "linux-libc-dev").stdout.splitlines():
            path = Path(name)
            if str(path.parent) in ("/usr/include", "/usr/include/linux") and not (root / name[1:]).exists():
                (root / name[1:]).symlink_to(path)
        for name in ("lib", "lib64"):
            (root / name).symlink_to(f"/{name}")
    return sandbox.write(files, root)


def test_a_header_counts_whatever_its_mode_and_an_earlier_one_is_noticed(cached, sandbox):
    cached.declare([cached.publish("lib", plain("NUMBER", "number.h"))])
    env = {"CFLAGS": f"-I{sandbox.root}/first -I{sandbox.root}/second"}
    for folder, number, built in [("second", 1, ["lib"]), ("second", 2, ["lib"]), ("second", 1, []), ("second", 2, []),
                                  ("first", 3, ["lib"])]:
        sandbox.write({"number.h": Executable(f"#define NUMBER {number}"), f"unread-{number}.h": ""},
                      sandbox.root / folder)
        result = exec_program(sandbox, env=env)
        assert outcome(result) == (built, str(number))
    result.says(f"{sandbox.root}/first/number.h has appeared")


def test_the_kernel_headers_of_a_sysroot_count_wherever_it_lies(cached, sandbox):
    cached.declare([cached.publish("lib", plain("NUMBER", "linux/number.h"))])
    for number in "12":
        root = sysroot_in(sandbox, {"usr/include/linux/number.h": f"#define NUMBER {number}"})
        assert outcome(exec_program(sandbox, env={"CFLAGS": f"--sysroot={root}"})) == (["lib"], number)

    moved = root.rename(sandbox.root / "moved")

    assert outcome(exec_program(sandbox, env={"CFLAGS": f"--sysroot={moved}"})) == ([], "2")


def test_pkg_config_gives_a_meson_package_the_sysroots_folders(cached, sandbox):
    root = sysroot_in(sandbox, {"usr/include/x/number.h": "#define NUMBER 7",
                                "usr/lib/pkgconfig/ex.pc": module_file("/usr/include/x", 0, "ex")})
    files = function_files("lib", "NUMBER", "number.h") | {"meson.build": """project('lib', 'c')
        library('lib', 'lib.c', include_directories: 'include', dependencies: dependency('ex'), install: true)"""}
    cached.declare([cached.publish("lib", files)])

    assert exec_program(sandbox, env={"CFLAGS": f"--sysroot={root}"}).says("pkgConfig: [ex]").stdout == "7"


def test_a_sysroot_of_pkg_config_does_not_hide_a_locked_package(cmake, sandbox, registry, build_mode):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", 4) | {"CMakeLists.txt": cmake_lists(
        "lib", "add_library(lib lib.c)", "target_include_directories(lib PUBLIC include)")})
    sandbox.manifest([registry.ref("lib:1")])
    cmake.project("find_package(PkgConfig)", "pkg_check_modules(LIB REQUIRED IMPORTED_TARGET lib)",
                  cmake.program(printing("lib.h", "lib()"), "PkgConfig::LIB"))
    sandbox.env["PKG_CONFIG_SYSROOT_DIR"] = str(sandbox.write({}, sandbox.root / "sysroot"))

    assert cmake.output() == "4"


@pytest.mark.skipif(not (shutil.which("clang-19") and shutil.which("ccache")), reason="needs Clang and ccache")
def test_the_compiler_behind_a_link_to_ccache(cached, sandbox):
    cached.declare([cached.publish("lib", plain("__GNUC__ == 4"))])
    for folder in ("links", "real"):
        sandbox.write({}, sandbox.root / folder)
    (sandbox.root / "links/cc").symlink_to(shutil.which("ccache"))
    env = {"PATH": f"{sandbox.root}/links:{sandbox.root}/real:{sandbox.env['PATH']}"}
    for compiler, is_clang in (("gcc", "0"), ("clang-19", "1")):
        (sandbox.root / "real/cc").unlink(missing_ok=True)
        (sandbox.root / "real/cc").symlink_to(shutil.which(compiler))

        assert outcome(exec_program(sandbox, env=env)) == (["lib"], is_clang)


def test_a_response_file_that_another_names(cached, sandbox):
    cached.declare([cached.publish("lib", plain("NUMBER"))])
    for number in "12":
        sandbox.write({"outer": f"@{sandbox.root}/inner", "inner": f"-DNUMBER={number}"}, sandbox.root)

        assert outcome(exec_program(sandbox, env={"CFLAGS": f"@{sandbox.root}/outer"})) == (["lib"], number)


@pytest.mark.skipif(not can_mount(), reason="needs user and mount namespaces")
def test_a_library_that_appears_in_usr_local_and_a_module_that_points_elsewhere(cached, sandbox):
    files = plain("NUMBER", "zlib.h", flags="-DNUMBER=ZLIB_VER_MAJOR $$(pkg-config --cflags zlib)")
    cached.declare([{"ref": cached.publish("lib", files), "system": {"pkgConfig": ["zlib"]}}])
    local = sandbox.write({}, sandbox.root / "local")
    for added, built, printed in [({}, ["lib"], "1"), ({"include/unrelated.h": ""}, [], "1"),
                                  ({"include/zlib.h": "#define ZLIB_VER_MAJOR 2"}, ["lib"], "2"),
                                  ({"three/zlib.h": "#define ZLIB_VER_MAJOR 3",
                                    "lib/pkgconfig/zlib.pc": module_file("/usr/local/three", 0, "zlib")}, ["lib"],
                                   "3")]:
        sandbox.write(added, local)

        assert outcome(exec_program(sandbox, *with_mounts(f"mount --bind {local} /usr/local"))) == (built, printed)


def test_a_generator_on_path_counts_by_its_content_and_by_its_absence(cached, sandbox):
    cached.declare([cached.library(
        "lib", "NUMBER", "find_program(GENERATOR generator)", "set(number 0)", "if(GENERATOR)",
        "execute_process(COMMAND ${GENERATOR} OUTPUT_VARIABLE number)", "endif()",
        "target_compile_definitions(lib PRIVATE NUMBER=${number})")])
    assert outcome(exec_program(sandbox)) == (["lib"], "0")
    for folder, number, built in [("a", "1", ["lib"]), ("a", "2", ["lib"]), ("b", "2", [])]:
        sandbox.write({"generator": script(f"printf {number}")}, sandbox.root / folder)
        env = {"PATH": f"{sandbox.root}/{folder}:{sandbox.env['PATH']}"}

        assert outcome(exec_program(sandbox, env=env)) == (built, number)


def test_an_assembler_that_has_appeared(cached, sandbox):
    cached.declare([cached.publish("lib", cmake_files("include(CheckLanguage)", "check_language(ASM_NASM)",
                                                      "if(CMAKE_ASM_NASM_COMPILER)", "set(number 1)", "endif()"))])
    without = hide_program(sandbox, "nasm")

    assert outcome(exec_program(sandbox, env=without)) == (["lib"], "0")
    assert outcome(exec_program(sandbox, env={"PATH": f"{without['PATH']}:/usr/bin"})) == (["lib"], "1")


def test_the_fortran_compiler_and_its_flags_count_only_for_who_uses_them(cached, sandbox):
    fortran = {"include/lib.h": "int lib(void);",
               "lib.F90": "integer function lib() bind(c)\nlib = NUMBER + MORE\nend function\n",
               "CMakeLists.txt": cmake_lists("lib", "add_library(lib lib.F90)",
                                             "target_include_directories(lib PUBLIC include)", languages="C Fortran")}
    cached.declare([cached.publish("lib", fortran), cached.library("other", 1)])
    cached.call("lib")
    for number, more, built in [(1, 10, ["lib", "other"]), (2, 10, ["lib"]), (2, 20, ["lib"])]:
        compiler = wrapper(sandbox, "fortran", f'exec gfortran -DMORE={more} "$@"')

        assert cached.run(f"-DCMAKE_Fortran_FLAGS=-DNUMBER={number}", env={"FC": compiler}) == (built,
                                                                                                str(number + more))


@pytest.mark.parametrize("files, reason", [
    (plain(1) | {"Makefile": "liblib.a: lib.o\n\t@$(AR) rcs $@ lib.o\ninclude rules\n",
                 "rules": "lib.o: ; @$(CC) -march=native -c lib.c\n"},
     "tunes itself for this processor"),
    (with_makefile("$(CC) -DDATA=\\\"$$(pkg-config --variable=prefix base)\\\" -c lib.c",
                   source("!!puts(DATA)", "stdio.h")),
     "has the path of this store"),
    (with_makefile(f"{shutil.which('gcc')} -c lib.c", source(1)), "was compiled unseen"),
], ids=["native tuning", "a path of the store", "a compiler by its path"])
def test_what_holds_for_one_machine_is_not_pushed(cached, sandbox, registry, files, reason):
    cached.declare([{"ref": cached.publish("lib", files), "needs": ["base"]}, cached.library("base", 1)],
                   buildCache=registry.ref("builds"))

    sandbox.stax("build", "--compile", env=PUSH).says(reason, "for this machine only")

    assert {tag.partition("-")[0] for tag in cached_tags(registry)} == {"base"}
    assert compiled_in(sandbox.stax("build", "--compile")) == []


@pytest.mark.parametrize("before, expression", [
    ('add_definitions("-DA -DB")', "A + B == 2"),
    ("add_definitions(-fshort-enums)", "sizeof(enum { only }) == 1"),
])
def test_all_that_add_definitions_takes_reaches_a_package(cached, before, expression):
    cached.declare([cached.library("lib", expression)])
    cached.call("lib", before=before)

    result = cached.configure(code=None)

    # CMake 4 does not reveal them.
    assert "does not reveal the flags of add_definitions" in result.stderr or cached.cmake.output() == "1"


def test_flags_of_link_libraries_reach_a_packages_programs(cached, sandbox):
    cached.declare([cached.library("lib", 1, "add_executable(tool tool.c)", "install(TARGETS tool)",
                                   files={"tool.c": "int main(void) { return 0; }"})])
    cached.call("lib", before="link_libraries(-Wl,--defsym=from_the_project=1)")

    cached.configure()

    assert "from_the_project" in sandbox.run("nm", cached.entries[0] / "bin/tool").stdout


def test_a_sysroot_only_for_compiling_reaches_a_package(cached, sandbox):
    root = sysroot_in(sandbox, {"usr/include/linux/number.h": "#define NUMBER 5"})
    cached.declare([cached.library("lib", "NUMBER", headers="linux/number.h")])
    cached.call("lib")

    assert cached.run(f"-DCMAKE_SYSROOT_COMPILE={root}") == (["lib"], "5")


def test_a_makefile_that_chooses_gcc_still_gets_the_flags(cached, sandbox):
    files = plain("NUMBER")
    cached.declare([cached.publish("lib", files | {"Makefile": "CC = gcc\nCFLAGS = -O1\n" + files["Makefile"]})])

    assert exec_program(sandbox, env={"CFLAGS": "-DNUMBER=6"}).stdout == "6"


def test_a_wrapper_gets_its_variables_and_no_record_gets_a_value(cached, sandbox):
    compiler = wrapper(sandbox, "cc", f'[ -z "$STAX_PASSWORD" ] && exec {shutil.which("gcc")} $WRAPPER_FLAGS "$@"')
    cached.declare([cached.publish("lib", plain("NUMBER"))])
    for number in "12":
        env = {"CC": compiler, "WRAPPER_FLAGS": f"-DNUMBER={number}", "STAX_PASSWORD": "x", "TOKEN": "very-secret"}

        assert outcome(exec_program(sandbox, env=env)) == (["lib"], number)
    sandbox.run("grep", "--recursive", "very-secret", sandbox.store, code=1)


def test_flags_that_name_the_build_folder_compile_once(cached):
    cached.declare([cached.library("lib", 1)])
    cached.call("lib", "add_library(own own.c)", "set_property(TARGET own PROPERTY ARCHIVE_OUTPUT_DIRECTORY lib)",
                before='string(APPEND CMAKE_C_FLAGS " -I${CMAKE_BINARY_DIR}")\n'
                       "add_link_options(-L${CMAKE_BINARY_DIR}/lib)")
    cached.sandbox.write({"own.c": "int own;"})

    assert cached.run() == (["lib"], "1")
    assert compiled_in(cached.cmake.configure()) == []
    assert "no work to do" in cached.cmake.build().stdout
    assert cached.run() == ([], "1")


def test_two_checkouts_share_though_their_link_flags_name_their_own_paths(cached, sandbox):
    cached.declare([{"ref": cached.library("lib", 1), "linkage": "shared"}])
    cached.call("lib", before="add_link_options(-Wl,-Map=${CMAKE_BINARY_DIR}/map -Wl,-rpath,${CMAKE_SOURCE_DIR}/lib)")
    assert cached.run() == (["lib"], "1")
    other = Sandbox(sandbox.root / "other")
    shutil.copytree(sandbox.project, other.project, dirs_exist_ok=True)

    assert compiled_in(CMake(other).configure(env={"STAX_CACHE_DIR": sandbox.store})) == []
    assert str(sandbox.project) not in sandbox.run("readelf", "-d", cached.entries[0] / "lib/liblib.so").stdout


def test_a_script_that_a_dependency_installs_is_on_path(cached, sandbox):
    base = cached.library("base", 1, installing("base"), "install(PROGRAMS make-number DESTINATION bin)",
                          files={"make-number": "#!/bin/sh\necho 8\n"})
    cached.declare([{"ref": cached.publish("lib", plain("NUMBER", flags="-DNUMBER=$$(make-number)")),
                     "needs": ["base"]}, base])

    assert exec_program(sandbox).stdout == "8"


def test_a_path_that_a_configure_has_found_is_the_programs_own(cached, sandbox):
    files = with_makefile("$(CC) -c lib.c", source("!strcmp(PERL, \"/usr/bin/perl\")", "string.h"),
                          configure='echo "#define PERL \\"$(command -v perl)\\"" | cat - lib.c > new; mv new lib.c')
    cached.declare([cached.publish("lib", files)])

    assert exec_program(sandbox, env={"PATH": "/usr/bin"}).stdout == "1"
    assert " perl\n" in (cached.entries[0] / "stax-record.txt").read_text()


def cmake_files(*lines):
    return function_files("lib", "NUMBER") | own_project(
        "lib", "set(number 0)", *lines, "target_compile_definitions(lib PRIVATE NUMBER=0${number})")


def autoconf_files(line):
    return source("NUMBER") | {"include/lib.h": "int lib(void);",
                               "Makefile.in": "liblib.a:\n\t@CC@ -DNUMBER=0@N@ -c lib.c && $(AR) rcs $@ lib.o\n",
                               "configure.ac": f"AC_INIT([lib], [1])\nAC_PROG_CC\n{line}\nAC_SUBST([N])\n"
                                               "AC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n"}


NEW_PROGRAM = {"bin/generator": script("printf 1")}
# A package, its flags, the machine's files, and the change after which it gives 1 in place of 0. {} is the machine.
CHANGES = {
    "a module on the package's own path": (
        plain("FROM_MODULE", flags="$$(PKG_CONFIG_PATH={} pkg-config --cflags module)"), "",
        {"module.pc": module_file("/absent", 0)}, {"module.pc": module_file("/absent", 1)}),
    "a program with a stand-in": (autoconf_files("AC_PATH_PROG([G], [generator], [:])\nN=$($G)"), "", {}, NEW_PROGRAM),
    "a program that CMake tries to run": (
        cmake_files("execute_process(COMMAND generator OUTPUT_VARIABLE number)"), "", {}, NEW_PROGRAM),
    "a folder that CMake copies": (
        cmake_files("file(COPY {}/data DESTINATION .)", "file(READ ${PROJECT_BINARY_DIR}/data/number number)"), "",
        {"data/number": "0"}, {"data/number": "1"}),
    "a header beside the one that includes it": (
        plain("NUMBER", "sub/outer.h"), "-I{}/a -I{}/b",
        {"a/sub/outer.h": '#include "inner.h"',
         "b/inner.h": "#define NUMBER 0"}, {"a/sub/inner.h": "#define NUMBER 1"}),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_noticed(cached, sandbox, change):
    files, flags, before, after = CHANGES[change]
    machine = str(sandbox.root / "machine")
    cached.declare([cached.publish("lib",
                                   {name: type(text)(text.replace("{}", machine)) for name, text in files.items()})])
    env = {"CFLAGS": flags.replace("{}", machine), "PATH": f"{machine}/bin:{sandbox.env['PATH']}"}
    for printed, written in enumerate([before, after]):
        sandbox.write(written, machine)

        assert exec_program(sandbox, env=env).stdout == str(printed)


def test_a_link_that_leads_to_another_folder_of_system_headers(cached, sandbox):
    cached.declare([{"ref": cached.publish("lib", plain("NUMBER", "number.h")), "system": {"apt": ["libc6-dev"]}}])
    link = sandbox.root / "the-current-version"
    for number in "12":
        link.unlink(missing_ok=True)
        link.symlink_to(sandbox.write({"number.h": f"#define NUMBER {number}"}, sandbox.root / number))

        assert exec_program(sandbox, env={"CFLAGS": f"-isystem {link}"}).stdout == number


@pytest.mark.parametrize("env", [{"CFLAGS": "-I/usr/include"}, {"CPPFLAGS": "-I/usr/include"},
                                 {"LDFLAGS": "-Wl,-rpath /usr/local/lib"}])
def test_flags_that_name_the_machines_own_folders(cached, sandbox, env):
    files = with_makefile("$(CXX) -c more.cpp && $(CC) $(LDFLAGS) -shared lib.c -o check && $(CC) -c lib.c",
                          source(1, "stdio.h") | {"more.cpp": "#include <cstdlib>\n"})
    cached.declare([cached.publish("lib", files)])

    assert exec_program(sandbox, env=env).stdout == "1"
