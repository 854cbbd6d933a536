"""Libraries with a plain Makefile, with loose sources, or with nothing but headers."""

import pytest

from harness.cmake import function_files, printing
from harness.git import Repository

ARCHIVE = "CC = false\nCFLAGS = -Iinclude -DSEVEN=7\nliblib.a: lib.o\n\t$(AR) rcs $@ $^\n"


def with_rules(text):
    return function_files("lib", "SEVEN") | {"Makefile": ARCHIVE + text}


@pytest.mark.parametrize("folder", ["$(DESTDIR)$(PREFIX)", "$(DESTDIR)$(prefix)", "$(PREFIX)"])
def test_a_makefile_builds_and_installs(cached, folder):
    cached.declare([cached.publish("lib", with_rules(f"""install:
\tinstall -D liblib.a {folder}/lib/liblib.a
\tinstall -D include/lib.h {folder}/include/installed/lib.h
"""))])
    cached.cmake.project(cached.cmake.program(printing("installed/lib.h", "lib()"), "lib::lib"))
    assert cached.run() == (["lib"], "7")
    assert cached.run() == ([], "7")


@pytest.mark.parametrize("beside", ["", "\tinstall -D liblib.a $(DESTDIR)$(PREFIX)/lib/liblib.a\n"])
def test_a_rule_that_would_install_to_the_machine_is_not_run(sandbox, cached, beside):
    reference = cached.publish("lib", with_rules(f"install:\n{beside}\ttouch {sandbox.root}/usr-local\n"))
    cached.declare([reference])
    cached.call("lib")
    assert cached.run() == (["lib"], "7")
    cached.declare([{"ref": reference, "make": {"install": "install"}}])
    cached.refusal().says("does not install below DESTDIR or PREFIX")
    assert not (sandbox.root / "usr-local").exists()


def test_the_key_make_adjusts_it_and_is_published(cached):
    files = function_files("lib", "NUMBER") | {"Makefile": "all:\n\tfalse\nonly: lib.o\n\t$(AR) rcs liblib.a $^\n"}
    reference = cached.publish("lib", files, make={"targets": ["only"], "options": ["CPPFLAGS=-DNUMBER=3 -Iinclude"]})
    cached.declare([reference])
    cached.call("lib")
    assert cached.run() == (["lib"], "3")
    cached.declare([{"ref": reference, "make": {"targets": "only", "options": "CPPFLAGS=-DNUMBER=4 -Iinclude"}}])
    assert cached.run() == (["lib"], "4")


def added(sandbox, files, **keys):
    sandbox.manifest(**keys)
    repository = Repository(sandbox, "lib")
    repository.commit(files, "v1.0.0")
    return sandbox.stax("add", repository.url)


@pytest.mark.parametrize(("files", "policy", "fact"), [(function_files("lib", 1), "cached", "targets:"),
                                                       (with_rules(""), "subproject", "build: cached")])
def test_add_prints_no_line_for_what_would_not_be_built(sandbox, files, policy, fact):
    assert added(sandbox, files, policy={"build": policy}).says("stax builds nothing of it", fact).stdout == ""


SINGLE_FILE = "int lib(void);\n#ifdef LIB_IMPLEMENTATION\nint lib(void) { return 5; }\n#endif\n"


@pytest.mark.parametrize("beside", [
    {"check.c": '#include "lib.h"\nint main(void) {}', "Makefile": "all:\n\tfalse\n"},
    {"tools/implementation.c": '#define LIB_IMPLEMENTATION\n#include "../lib.h"', "other_library.c": "int other;"}])
def test_single_file_headers_with_programs_beside_them(sandbox, cmake, beside):
    assert "lib::lib" in added(sandbox, {"lib.h": SINGLE_FILE, **beside}, policy={"build": "cached"}).stdout
    cmake.project(cmake.program("#define LIB_IMPLEMENTATION\n" + printing("lib.h", "lib()"), "lib::lib"))
    assert cmake.output() == "5"


@pytest.mark.parametrize("source", [
    {"lib.c": "int lib(void) { return 1; }"}, {"part.c": '#include "lib.h"'}, {"part.c": "int lib(void) { return 1; }"},
    {"part.c": '#include "lib.h"\n#ifdef SELFTEST\nint main(void) {}\n#endif'}])
def test_a_header_with_its_source_is_not_header_only(sandbox, source):
    assert added(sandbox, {"lib.h": "int lib(void);", **source}).stdout == ""


def with_automake(top, **folders):
    makefiles = " ".join(["Makefile", *(f"{folder}/Makefile" for folder in folders)])
    return function_files("lib", 8) | {f"{folder}/Makefile.am": text for folder, text in folders.items()} | {
        "Makefile.am": f"SUBDIRS = {' '.join(folders)}\ninclude_HEADERS = include/lib.h\n{top}\n",
        "configure.ac": f"AC_INIT([lib], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_PROG_RANLIB\n"
                        f"AC_CONFIG_FILES([{makefiles}])\nAC_OUTPUT\n"}


def test_automake_builds_no_documents_or_examples(cached):
    broken = "all-local:\n\tfalse\ninstall-data-local:\n\tfalse\n"
    top = "lib_LIBRARIES = liblib.a\nliblib_a_SOURCES = lib.c\nAM_CPPFLAGS = -Iinclude"
    cached.declare([cached.publish("lib", with_automake(top,
                                                        doc=broken, examples=broken))])
    cached.call("lib")
    assert cached.run() == (["lib"], "8")


def test_automake_builds_no_programs_for_a_library_of_headers(cached):
    files = with_automake("", src="noinst_PROGRAMS = broken") | {
        "src/broken.c": "#error", "include/lib.h": "#define lib() 9"}
    cached.declare([cached.publish("lib", files)])
    cached.call("lib")
    assert cached.run() == (["lib"], "9")


def test_sources_may_be_left_out_and_a_target_may_have_aliases(sandbox, registry, cmake, build_mode):
    files = function_files("lib", 2) | {"shell.c": "#error", "win/a.c": "#error"}
    sandbox.publish(registry.ref("lib:1"), files, targets={
        "lib": {"includes": "include", "sources": ["**/*.c", "!shell.c", "!win/**"], "aliases": ["Known::Name"]}})
    sandbox.manifest([registry.ref("lib:1")])
    cmake.project(cmake.program(printing("lib.h", "lib()"), "Known::Name"))
    assert cmake.output() == "2"


@pytest.mark.parametrize(("target", "fact"), [({"aliases": ["plain"]}, "in a namespace"),
                                              ({"aliases": ["a::b)"]}, "in a namespace"),
                                              ({"sources": ["!../x.c"]}, "not a path inside")])
def test_bad_ones_are_refused(sandbox, target, fact):
    sandbox.manifest(targets={"lib": target})
    sandbox.stax("build", code=1).says("stax.yaml:", fact)
