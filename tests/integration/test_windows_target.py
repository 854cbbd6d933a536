"""Packages that are compiled for Windows, with MinGW and with clang-cl. Wine runs the programs."""

import shutil

import pytest

from harness import Executable
from harness.cmake import compiled, function_files, printing
from harness.compiling import compiled_in, installing
from harness.cross import (LLVM, MINGW, can_build_for_windows, clang_cl_toolchain, mingw_toolchain, use_newest_meson,
                           wine)

pytestmark = [pytest.mark.skipif(not can_build_for_windows(), reason="needs MinGW, clang-cl, Wine and a new Meson"),
              pytest.mark.uninstrumented]

EXPORT_ALL = "set_property(TARGET {} PROPERTY WINDOWS_EXPORT_ALL_SYMBOLS ON)"
COPY_RUNTIME = "stax_copy_runtime(TARGETS app)"
SOCKETS = "#include <winsock2.h>\nint lib(void) { return WSAGetLastError() + 7; }\n"


@pytest.fixture(params=["mingw", "clang-cl"])
def toolchain(request, sandbox):
    return (mingw_toolchain if request.param == "mingw" else clang_cl_toolchain)(sandbox)


def write_program(cached, name, *lines, **options):
    cached.cmake.project(cached.cmake.program(printing(f"{name}.h", f"{name}()"), f"{name}::{name}"), *lines, **options)


def run(cached, *flags):
    """What was compiled, and what the program prints."""
    configured = cached.configure(*flags)
    assert "warning" not in configured.stderr.lower() and "this machine only" not in configured.stderr
    cached.cmake.build()
    return compiled_in(configured), wine(cached.cmake.folder / "app.exe").stdout


def dlls_in(folder):
    return sorted(file.name.removeprefix("lib") for file in folder.glob("*.dll"))


def chain(cached):
    """`top` links `base` privately, and only `base` has install rules."""
    licence = {"LICENSE": "Free"}
    return [cached.library("base", 1, installing("base"), EXPORT_ALL.format("base"), files=licence),
            cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)",
                           EXPORT_ALL.format("top"), headers="base.h", files=licence)]


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_a_second_machine_takes_all_from_the_build_cache(cached, sandbox, registry, toolchain, linkage):
    cached.declare(chain(cached), buildCache=registry.ref("builds"))
    write_program(cached, "top", COPY_RUNTIME, "install(TARGETS app)", "stax_install(TARGETS app)",
                  'file(GENERATE OUTPUT dlls.txt CONTENT "$<TARGET_RUNTIME_DLLS:app>")')
    flags = [toolchain, f"-DSTAX_LINKAGE={linkage}"]
    assert run(cached, *flags, "-DSTAX_BUILD_CACHE_PUSH=ON") == (["base", "top"], "2")
    cached.use_new_store()
    assert run(cached, *flags) == ([], "2")

    dlls = ["base.dll", "top.dll"] if linkage == "shared" else []
    listed = filter(None, (cached.cmake.folder / "dlls.txt").read_text().split(";"))
    assert sorted(path.rpartition("/")[2].removeprefix("lib") for path in listed) == dlls
    assert dlls_in(cached.cmake.folder) == dlls
    cached.cmake("--install", cached.cmake.folder, "--prefix", sandbox.root / "dist")
    for folder in (cached.cmake.folder, sandbox.store):
        sandbox.run("rm", "-rf", folder)
    assert dlls_in(sandbox.root / "dist/bin") == dlls
    assert wine(sandbox.root / "dist/bin/app.exe").stdout == "2"
    assert (sandbox.root / "dist/share/licenses/app/base/LICENSE").exists()


def test_subprojects_and_described_targets_as_dlls(cached, sandbox, toolchain, build_mode):
    cached.declare([cached.publish("base", function_files("base", 1), targets=compiled("base", link=["m"])),
                    cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)",
                                   EXPORT_ALL.format("top"), headers="base.h")])
    write_program(cached, "top", COPY_RUNTIME)
    assert run(cached, toolchain, "-DSTAX_LINKAGE=shared")[1] == "2"
    assert len(dlls_in(cached.cmake.folder)) == 2


def test_a_system_library_that_the_package_forgot_is_linked(cached, toolchain):
    cached.declare([cached.library("lib", 0, files={"lib.c": SOCKETS})])
    write_program(cached, "lib")
    cached.configure(toolchain).says("lib also links the library ws2_32")
    cached.cmake.build()
    assert wine(cached.cmake.folder / "app.exe").stdout == "7"


def test_system_libraries_resources_and_programs_of_a_package(cached, sandbox, toolchain):
    source = """
        #include <winsock2.h>
        #include <windows.h>
        __declspec(dllexport) int lib(void) {
          HMODULE own = GetModuleHandleA("own.dll");
          return WSAGetLastError() + (int)SizeofResource(own, FindResourceA(own, MAKEINTRESOURCEA(5), (LPCSTR)10));
        }"""
    cached.declare([{"linkage": "shared", "ref": cached.library(
        "lib", 0, "target_sources(lib PRIVATE lib.rc)",
        'set_target_properties(lib PROPERTIES PREFIX "" OUTPUT_NAME own)',
        "find_library(SOCKETS ws2_32 REQUIRED)", "target_link_libraries(lib PRIVATE ${SOCKETS})",
        "add_executable(tool tool.c)", "install(TARGETS lib tool)",
        files={"lib.c": source, "lib.rc": '5 RCDATA { "four" }\n', "tool.c": printing("", "9")})}])
    write_program(cached, "lib", COPY_RUNTIME, 'file(GENERATE OUTPUT tool.txt CONTENT "$<TARGET_FILE:lib::tool>")')
    assert run(cached, toolchain) == (["lib"], "4")
    assert wine((cached.cmake.folder / "tool.txt").read_text()).stdout == "9"


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_meson(cached, sandbox, toolchain, linkage):
    if "clang-cl" in toolchain:
        use_newest_meson(sandbox)
    header = """
        #if defined LIB_STATIC
        #define API
        #elif defined LIB_BUILD
        #define API __declspec(dllexport)
        #else
        #define API __declspec(dllimport)
        #endif
        API int lib(void);"""
    build = """
project('lib', 'c')
flags = get_option('default_library') == 'static' ? ['-DLIB_STATIC'] : []
lib = library('lib', 'lib.c', include_directories: 'include', c_args: flags + '-DLIB_BUILD', install: true,
              link_args: meson.get_compiler('c').get_id() == 'clang-cl' ? '/entry:DllMainCRTStartup' : [],
              dependencies: meson.get_compiler('c').find_library('ws2_32'))
install_headers('include/lib.h')
import('pkgconfig').generate(lib, extra_cflags: flags)
"""
    cached.declare([cached.publish("lib", {"include/lib.h": header, "lib.c": f"#include <lib.h>\n{SOCKETS}",
                                           "meson.build": build})])
    write_program(cached, "lib", COPY_RUNTIME)
    assert run(cached, toolchain, f"-DSTAX_LINKAGE={linkage}") == (["lib"], "7")
    assert len(dlls_in(cached.cmake.folder)) == (linkage == "shared")


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_autotools(cached, sandbox, linkage):
    cached.declare([cached.publish("lib", {
        "lib.c": SOCKETS, "lib.h": "#if defined LIB_STATIC == defined EXPECT_DLL\n#error\n#endif\nint lib(void);\n",
        "configure.ac": "AC_INIT([lib], [1])\nAM_INIT_AUTOMAKE([foreign])\nLT_INIT([win32-dll])\n"
                        "AC_CONFIG_FILES([Makefile lib.pc])\nAC_OUTPUT\n",
        "lib.pc.in": "prefix=@prefix@\nName: lib\nDescription: lib\nVersion: 1\nLibs: -llib\nLibs.private: -lws2_32\n"
                     "Cflags.private: -DLIB_STATIC\n",
        "Makefile.am": "lib_LTLIBRARIES = liblib.la\nliblib_la_SOURCES = lib.c\nliblib_la_LIBADD = -lws2_32\n"
                       "liblib_la_LDFLAGS = -no-undefined\ninclude_HEADERS = lib.h\n"
                       "pcdir = $(libdir)/pkgconfig\npc_DATA = lib.pc\n"})])
    write_program(cached, "lib", COPY_RUNTIME,
                  "target_compile_definitions(app PRIVATE EXPECT_DLL)" if linkage == "shared" else "")
    assert run(cached, mingw_toolchain(sandbox), f"-DSTAX_LINKAGE={linkage}") == (["lib"], "7")
    assert dlls_in(cached.cmake.folder) == (["lib-0.dll"] if linkage == "shared" else [])


def test_a_makefile_that_makes_a_dll(cached, sandbox):
    makefile = "lib.dll:\n\t$(WINDRES) lib.rc res.o\n\t$(CC) -Iinclude -shared lib.c res.o -o $@ " \
               "-Wl,--out-implib,liblib.dll.a\n"
    cached.declare([cached.publish("lib", function_files("lib", 3) | {"Makefile": makefile,
                                                                      "lib.rc": '5 RCDATA { "x" }\n'})])
    write_program(cached, "lib", COPY_RUNTIME)
    assert run(cached, mingw_toolchain(sandbox)) == (["lib"], "3")


def test_prebuilt_dlls_beside_libraries_for_linux(cached, sandbox):
    work = sandbox.write({"a.c": "int a(void) { return 4; }", "lib.c": "int a(void); int lib(void) { return a(); }"},
                         sandbox.root / "work")
    sandbox.run(f"{MINGW}-gcc", "-shared", "a.c", "-o", "A-1.dll", "-Wl,--out-implib,liba.dll.a", cwd=work)
    sandbox.run(f"{MINGW}-gcc", "-shared", "lib.c", "liba.dll.a", "-o", "lib.dll", "-Wl,--out-implib,lib.lib", cwd=work)
    files = {f"{'bin' if file.suffix == '.dll' else 'lib'}/{file.name}": file.read_bytes()
             for file in work.iterdir() if file.suffix != ".c"}
    files["bin/a-1.DLL"] = files.pop("bin/A-1.dll")
    cached.declare([cached.publish("lib", files | {
        "include/lib.h": "int lib(void);\n", "bin/make.exe": Executable("MZ"),
        "lib/liblib.so": cached.cmake.library("int lib(void) { return 5; }", "liblib.so")})])
    write_program(cached, "lib", COPY_RUNTIME, 'file(GENERATE OUTPUT dlls.txt CONTENT "$<TARGET_RUNTIME_DLLS:app>")')
    assert run(cached, mingw_toolchain(sandbox)) == ([], "4")
    assert len((cached.cmake.folder / "dlls.txt").read_text().split(";")) == 2
    assert cached.run() == ([], "5")


def test_the_dlls_of_mingw_and_of_the_project_are_copied_too(cached, sandbox):
    cached.declare([cached.library("lib", 2)])
    sandbox.write({"own/CMakeLists.txt": "add_library(own SHARED own.cpp)\ntarget_link_libraries(own lib::lib)",
                   "own/own.cpp": '#include <string>\nextern "C" int lib();\n'
                                  'extern "C" int own() { return std::stoi(std::to_string(lib()) + "1"); }'})
    program = cached.cmake.program("int own(void);\n" + printing("", "own()"), "own")
    cached.cmake.project("add_subdirectory(own)", program, COPY_RUNTIME, languages="C CXX")
    assert run(cached, mingw_toolchain(sandbox)) == (["lib"], "21")
    assert {"own.dll", "stdc++-6.dll"} <= set(dlls_in(cached.cmake.folder))
    sandbox.write({"own/own.cpp": sandbox.read("own/own.cpp").replace('"1"', '"3"')})
    cached.cmake.build()
    assert wine(cached.cmake.folder / "app.exe").stdout == "23"


def test_without_cmake_through_pkg_config(cached, sandbox):
    cached.declare(chain(cached))
    sandbox.write({"main.c": printing("top.h", "top()")})
    sandbox.stax("exec", "--compile", "--platform", "windows/amd64", "--", "sh", "-c",
                 "$CC main.c $(pkg-config --cflags --libs top)", env={"CC": f"{MINGW}-gcc"})
    assert wine(sandbox.project / "a.exe").stdout == "2"


def test_copying_the_runtime_checks_its_arguments(cached):
    cached.declare([])
    for call, message in [("app", "it takes TARGETS target..."), ("TARGETS nothing", "there is no target nothing"),
                          ("TARGETS archive", "archive is no program or shared library of this folder")]:
        cached.cmake.project(cached.cmake.program(printing("", "1")), "add_library(archive STATIC app.c)",
                             f"stax_copy_runtime({call})")
        cached.refusal().says(message)


class TestMsvcCommandLine:
    @pytest.fixture
    def toolchain(self, sandbox):
        return clang_cl_toolchain(sandbox)

    def test_the_runtime_library_reaches_a_package_that_wants_another(self, cached, toolchain):
        source = "int lib(void) { return 100\n#ifdef _DLL\n+ 10\n#endif\n#ifdef _DEBUG\n+ 1\n#endif\n; }\n"
        cached.declare([cached.library("lib", 0, "set_property(TARGET lib PROPERTY MSVC_RUNTIME_LIBRARY MultiThreaded)",
                                       files={"lib.c": source})])
        write_program(cached, "lib")
        release = [toolchain, "-DCMAKE_BUILD_TYPE=Release"]
        assert run(cached, *release) == (["lib"], "110")
        assert run(cached, *release, "-DCMAKE_MSVC_RUNTIME_LIBRARY=MultiThreaded$<$<CONFIG:Debug>:Debug>DLL")[0] == []
        assert run(cached, *release, "-DCMAKE_MSVC_RUNTIME_LIBRARY=MultiThreadedDebug") == (["lib"], "101")
        keys = "".join((entry / "stax-inputs.txt").read_text() for entry in cached.entries)
        assert "CMAKE_MSVC_RUNTIME_LIBRARY: MultiThreadedDebug\n" in keys and "C library: MultiThreadedDLL\n" in keys

    def test_the_iterator_debug_level_is_in_the_key_wherever_it_is_set(self, cached, sandbox, toolchain):
        cached.declare([cached.library("lib", 1)])
        write_program(cached, "lib", languages="C CXX")
        assert compiled_in(cached.configure(toolchain)) == ["lib"]
        again = cached.configure(toolchain, "--log-level=VERBOSE", env={"CL": "/D_ITERATOR_DEBUG_LEVEL=1"})
        assert compiled_in(again.says("iterator debug level 1")) == ["lib"]

    def test_the_record_has_the_headers_that_were_read_or_missed(self, cached, sandbox, toolchain):
        headers = sandbox.write({"sdk.h": "#define SDK 1\n"}, sandbox.root / "sdk headers")
        sandbox.env["INCLUDE"] += f";{headers}"
        cached.declare([cached.library(
            "lib", "SDK + EXTRA + 0", "include(CheckIncludeFile)", "check_include_file(extra.h HAS_EXTRA)",
            "target_compile_definitions(lib PRIVATE EXTRA=$<BOOL:${HAS_EXTRA}>0)", headers="sdk.h")])
        write_program(cached, "lib")
        assert run(cached, toolchain) == (["lib"], "1")
        sandbox.write({"sdk.h": "#define SDK 2\n"}, headers)
        assert run(cached, toolchain) == (["lib"], "2")
        sandbox.write({"extra.h": ""}, headers)
        assert run(cached, toolchain) == (["lib"], "12")

        sandbox.env["INCLUDE"] = sandbox.env["INCLUDE"].replace("sdk headers", "moved")
        shutil.move(headers, sandbox.root / "moved")
        assert run(cached, toolchain) == ([], "12")

    def test_a_library_of_the_sdk_that_a_dll_links_is_in_the_record(self, cached, sandbox, toolchain):
        cached.declare([{"linkage": "shared", "ref": cached.library("lib", 1, EXPORT_ALL.format("lib"))}])
        write_program(cached, "lib")
        cached.configure(toolchain)
        library = sandbox.root / "sdk/gdi32.lib"
        library.unlink()
        library.symlink_to("user32.lib")
        assert compiled_in(cached.configure(toolchain)) == ["lib"]

    def test_debug_information_stays_in_the_entry(self, cached, sandbox, toolchain):
        cached.declare([cached.library("a", 1, "target_compile_options(a PRIVATE /Zi)"),
                        {"linkage": "shared", "ref": cached.library("b", 1, EXPORT_ALL.format("b"))}])
        write_program(cached, "b", COPY_RUNTIME)
        assert run(cached, toolchain, "-DCMAKE_BUILD_TYPE=Debug") == (["a", "b"], "1")
        archive = next(file for entry in cached.entries for file in entry.glob("lib/a.lib"))
        assert b".debug$T" in archive.read_bytes() and (cached.cmake.folder / "b.pdb").exists()
        key = (archive.parents[1] / "stax-inputs.txt").read_text()
        assert "-Z7" in key and "Zi" not in key

    def test_the_toolchain_may_come_from_the_environment(self, cached, sandbox, toolchain):
        cached.declare([cached.library("lib", 1)])
        found = sandbox.stax("exec", "--compile", "--platform", "windows/amd64", "--", "pkg-config", "--libs", "lib",
                             env={"CC": LLVM / "clang-cl", "CPPFLAGS": "/GS- -D_UCRT", "LDFLAGS": "/manifest:no",
                                  "RC": LLVM / "llvm-rc"})
        assert "-llib" in found.stdout and "warning" not in found.stderr
        assert (cached.entries[0] / "lib/lib.lib").exists()

    def test_a_dll_that_exports_nothing(self, cached, toolchain):
        cached.declare([{"linkage": "shared", "ref": cached.library("lib", 1)}])
        write_program(cached, "lib")
        cached.refusal(toolchain).says("the DLL lib of lib exports nothing", "CMAKE_WINDOWS_EXPORT_ALL_SYMBOLS: ON")

    def test_defines_and_link_names_of_a_description(self, cached, toolchain, build_mode):
        cached.declare([cached.publish("lib", {"include/lib.h": "int own(void);\n#define lib() TWICE(own())\n",
                                               "lib.c": SOCKETS.replace("lib(", "own(")},
                                       targets=compiled("lib", defines=["TWICE(x)=(2*(x))"], link=["ws2_32"]))])
        write_program(cached, "lib")
        assert run(cached, toolchain)[1] == "14"
