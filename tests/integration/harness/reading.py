"""One small library for each build system. Each reads the same things of a made-up machine, in its own way."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .cmake import CMake, cmake_lists
from .compiling import compiled_in
from .sandbox import Executable, Files, Sandbox

SOURCE = """
#include <errno.h>
#include <limits.h>
#include <flagged.h>
#include <module.h>
#include "found.h"
#if __has_include(<tested.h>)
#include <tested.h>
#endif
enum small { only };
#define TEXT(name) #name
#define VALUE(name) TEXT(name) " "
const char *lib(void) {
  return VALUE(FLAGGED) VALUE(NESTED) VALUE(MODULE) VALUE(FROM_MODULE) VALUE(TESTED) VALUE(CHECKED) VALUE(LINKED)
      VALUE(GENERATED) VALUE(OPTIONAL) VALUE(FROM_FILE) VALUE(OPTION) VALUE(FORCED) VALUE(FLAG) VALUE(CHAR_MIN)
      VALUE(__STDC_VERSION__) VALUE(__VERSION__) VALUE(__OPTIMIZE__) VALUE(OWN);
}
int size_of_enum(void) { return sizeof(enum small); }
#ifndef __clang__
__asm__(".ifdef ASSEMBLED\\n.globl assembled\\n.set assembled, ASSEMBLED\\n.endif");
#endif
"""
RUN_CHECK = '#include <stdio.h>\nint linked(void);\nint main(void) { printf("%d", linked()); }\n'

_BY_HAND = {"configure": Executable("""#!/bin/sh
    for word; do case $word in --file=*) file=${word#*=} ;; --option=*) option=${word#*=} ;; esac; done
    {
      echo '#include <checked.h>' | $CC -E -x c - >/dev/null 2>&1 && echo '#define CHECKED 1'
      $CC check.c $LDFLAGS -llinked -o check && echo "#define LINKED $(./check)"
      echo "#define GENERATED $(generator)"
      command -v optional-generator >/dev/null && echo "#define OPTIONAL $(optional-generator)"
      echo "#define FROM_FILE $(cat "$file")"
      echo "#define OPTION $option"
    } > found.h
    flags=$(pkg-config --cflags module)
    printf 'liblib.a:\\n\\t@$(CC) %s -c lib.c && $(AR) rcs $@ lib.o && rm check\\n' "$flags" > Makefile
    """)}
_AUTOCONF = {
    "configure.ac": """AC_INIT([lib], [1])
        AC_PROG_CC
        AC_CHECK_HEADER([checked.h], [echo '#define CHECKED 1' >> found.h])
        $CC check.c $LDFLAGS -llinked -o check && echo "#define LINKED $(./check)" >> found.h && rm check
        AC_PATH_PROG([GENERATOR], [generator])
        AC_CHECK_PROG([OPTIONAL], [optional-generator], [optional-generator], [true])
        AC_ARG_WITH([file], [], [echo "#define FROM_FILE $(cat $withval)" >> found.h])
        AC_ARG_WITH([option], [], [echo "#define OPTION $withval" >> found.h])
        PKG_CHECK_MODULES([MODULE], [module])
        AC_CONFIG_FILES([Makefile])
        AC_OUTPUT
        """,
    "Makefile.in": "liblib.a:\n\techo \"#define GENERATED $$(@GENERATOR@)\" >> found.h\n"
                   "\techo \"#define OPTIONAL $$(@OPTIONAL@)\" >> found.h\n"
                   "\t@CC@ @MODULE_CFLAGS@ -c lib.c && $(AR) rcs $@ lib.o\n"}
_CMAKE = {"CMakeLists.txt": cmake_lists("lib", """
    include(CheckIncludeFile)
    check_include_file(checked.h CHECKED)
    try_run(status compiled ${PROJECT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/check.c LINK_LIBRARIES linked
            RUN_OUTPUT_VARIABLE LINKED)
    find_program(GENERATOR generator)
    execute_process(COMMAND ${GENERATOR} OUTPUT_VARIABLE GENERATED)
    find_program(OPTIONAL_GENERATOR optional-generator)
    if(OPTIONAL_GENERATOR)
      execute_process(COMMAND ${OPTIONAL_GENERATOR} OUTPUT_VARIABLE OPTIONAL)
    endif()
    file(READ ${FILE} FROM_FILE)
    foreach(name CHECKED LINKED GENERATED OPTIONAL FROM_FILE OPTION)
      file(APPEND ${PROJECT_BINARY_DIR}/found.h "#define ${name} ${${name}}\\n")
    endforeach()
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(MODULE REQUIRED module)
    add_library(lib lib.c)
    target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR})
    target_compile_options(lib PRIVATE ${MODULE_CFLAGS})""")}
_MESON = {
    "meson_options.txt": "option('file', type: 'string')\noption('option', type: 'string')\n",
    "meson.build": """project('lib', 'c')
        cc = meson.get_compiler('c')
        found = configuration_data({'OPTION': get_option('option'), 'CHECKED': cc.has_header('checked.h')})
        found.set('LINKED', cc.run(files('check.c'), args: '-llinked').stdout())
        found.set('GENERATED', run_command(find_program('generator'), check: true).stdout().strip())
        optional = find_program('optional-generator', required: false)
        if optional.found()
          found.set('OPTIONAL', run_command(optional, check: true).stdout().strip())
        endif
        found.set('FROM_FILE', import('fs').read(get_option('file')))
        configure_file(output: 'found.h', configuration: found)
        library('lib', 'lib.c', dependencies: dependency('module'), install: true)
        """}
BUILD_SYSTEMS: Mapping[str, Files] = {"a script": _BY_HAND, "Autoconf": _AUTOCONF, "CMake": _CMAKE, "Meson": _MESON}


def script(body: str) -> Executable:
    return Executable(f"#!/bin/sh\n{body}\n")


@dataclass
class Setting:
    """All that a build may depend on. A path starts at the made-up machine, which `{}` stands for in a text."""

    files: dict[str, str | bytes] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    env: dict[str, str] = field(default_factory=dict)
    option: str = "0"
    own: str = "0"


class ReadingLibrary:
    def __init__(self, sandbox: Sandbox, build_system: str) -> None:
        self.sandbox = sandbox
        self.machine = sandbox.root / "machine"
        self._build_system = build_system
        self._archives: dict[int, bytes] = {}
        sandbox.write({**BUILD_SYSTEMS[build_system], "check.c": RUN_CHECK}, "lib")

    def archive(self, number: int) -> bytes:
        if number not in self._archives:
            self._archives[number] = CMake(self.sandbox).library(f"int linked(void) {{ return {number}; }}", "lib.a")
        return self._archives[number]

    def usual_setting(self) -> Setting:
        return Setting(files={
            "first/.keep": "", "second/flagged.h": "#include <sub/nested.h>\n#define FLAGGED 0\n",
            "second/sub/nested.h": "#define NESTED 0\n", "forced.h": "#define FORCED 0\n",
            "outer.rsp": "@{}/inner.rsp", "inner.rsp": "-DFLAG=0", "file": "0",
            "module-0/module.h": "#define MODULE 0\n", "module-1/module.h": "#define MODULE 1\n",
            "late-modules/module.pc": module_file("{}/module-0", 0), "late-lib/liblinked.a": self.archive(0),
            "late-bin/generator": script("echo 0")})

    def set_up(self, setting: Setting) -> dict[str, str]:
        """Writes only the files that differ, and gives the environment."""
        machine = str(self.machine)
        wanted: dict[str, str | bytes] = {
            name: type(content)(content.replace("{}", machine)) if isinstance(content, str) else content
            for name, content in setting.files.items()}
        for path in [path for path in self.machine.rglob("*") if path.is_file()]:
            content = wanted.get(str(path.relative_to(self.machine)))
            if path.read_bytes() == (content.encode() if isinstance(content, str) else content):
                del wanted[str(path.relative_to(self.machine))]
            else:
                path.unlink()
        self.sandbox.write(wanted, self.machine)
        self.sandbox.write({"lib.c": f"#define OWN {setting.own}\n{SOURCE}"}, "lib")
        self.sandbox.manifest([self._options(setting.option) | {"path": "lib", "system": {"pkgConfig": ["module"]}}])
        env = {"CFLAGS": " ".join(["-I{}/first -I{}/second -include {}/forced.h @{}/outer.rsp", *setting.flags]),
               "LDFLAGS": "-L{}/early-lib -L{}/late-lib", "PKG_CONFIG_PATH": "{}/early-modules:{}/late-modules",
               "PATH": "{}/early-bin:{}/late-bin:" + self.sandbox.env["PATH"]} | setting.env
        return {name: value.replace("{}", machine) for name, value in env.items()}

    def compile(self, env: Mapping[str, str], store: Path) -> tuple[bool, bytes]:
        """Whether stax had to compile, and the library."""
        result = self.sandbox.stax("exec", "--compile", "--", "sh", "-c", "pkg-config --libs lib",
                                   env={**env, "STAX_CACHE_DIR": store})
        words = result.stdout.split()
        archives = [Path(word) for word in words if word.endswith(".a")]
        archives += [Path(word[2:]) / "liblib.a" for word in words if word.startswith("-L")]
        return compiled_in(result) != [], archives[0].read_bytes()

    def compile_with_empty_store(self, env: Mapping[str, str]) -> bytes:
        store = self.sandbox.root / "empty-store"
        shutil.rmtree(store, ignore_errors=True)
        return self.compile(env, store)[1]

    def _options(self, option: str) -> dict[str, object]:
        file = f"{self.machine}/file"
        if self._build_system == "CMake":
            return {"cmake": {"options": {"FILE": file, "OPTION": option}}}
        if self._build_system == "Meson":
            return {"meson": {"options": {"file": file, "option": option}}}
        start = "--with-" if self._build_system == "Autoconf" else "--"
        return {"autotools": {"options": [f"{start}file={file}", f"{start}option={option}"]}}


def module_file(folder: object, number: int, name: str = "module", libraries: str = "") -> str:
    return f"Name: {name}\nDescription: -\nVersion: 1\nCflags: -I{folder} -DFROM_MODULE={number}\nLibs: {libraries}\n"
