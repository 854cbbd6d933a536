"""Two checks that no cached result is wrong, neither of which knows how stax decides."""

import copy
import hashlib
import os
import random
import re
import shutil
from pathlib import Path

import pytest

from harness import CHECKOUT, Executable, stax_executable
from harness.libraries import LIBRARIES, compiled_entries, link_and_run
from harness.reading import BUILD_SYSTEMS, ReadingLibrary, module_file, script

pytestmark = pytest.mark.uninstrumented

# The key stands for the compiler, and one fact of the record for the assembler and the linker.
COMPILER = r"cc|c\+\+|(.*-)?(gcc|g\+\+)(-\d+)?|cc1|cc1plus|collect2|lto-wrapper|(.*-)?(as|ld|ld\.bfd)"
# These are the tools' own modules and settings, and what any program reads as it starts.
EXEMPT_FILES = (r"/(proc|sys|etc|dev/(null|tty|u?random|zero)|usr/lib/(locale|ssl|file|[^/]+/gconv|[^/]+/perl)|"
                r"usr/(local/)?lib/python3|usr/share/(cmake-|zoneinfo|locale|auto|aclocal|libtool|misc|perl|dpkg)).*")
# They run only as parts of Meson and Autoconf.
INTERPRETERS = "python3 perl m4 autoreconf autoconf autoheader autom4te aclocal automake libtoolize ldconfig".split()


def exempt_programs():
    section = (CHECKOUT / "docs/reference/records.md").read_text().partition("## What is exempt")[2]
    return set(re.findall(r"`([^`\s]+)`", section.partition("\n## ")[0]))


def traced(sandbox, *command, **options):
    """The files that the processes below stax have read or run."""
    log = sandbox.root / "strace.log"
    sandbox.run("strace", "--follow-forks", "--seccomp-bpf", "--successful-only", "--decode-pids=comm",
                "--decode-fds=path", "--string-limit=4096", "--trace=open,openat,execve", f"--output={log}", *command,
                **options)
    read, run = set(), set()
    for line in log.read_text(errors="replace").splitlines():
        reader = re.match(r"\d+<(.*?)> ", line)
        if not reader or reader[1] == "stax":
            continue
        if opened := re.search(r"O_RDONLY.* = \d+<(/.*)>$", line):
            # Only the linker reads a shared library for another reason than to run.
            is_loaded = re.search(r"\.so[.\d]*$", opened[1]) and "O_CLOEXEC" in line
            read |= set() if is_loaded else {Path(opened[1])}
        elif started := re.search(r'execve\("(/.*?)"', line):
            run.add(Path(started[1]))
    return read, run


def unrecorded(sandbox, read, run, in_key=()):
    records = "".join((entry / "stax-record.txt").read_text() for entry in compiled_entries(sandbox.store))
    exempt = exempt_programs() | set(INTERPRETERS)

    def is_exempt(path):
        names = {path.name, path.name.rpartition("-")[2], path.name.partition("-")[0], path.name.partition(".")[0]}
        return names & exempt or re.fullmatch(COMPILER, path.name) or path.samefile(stax_executable())

    programs = {path for path in run if path.is_file() and is_exempt(path)}
    files = (read | run) - programs - {path.resolve() for path in programs}
    return sorted(str(path) for path in files
                  if path.is_file() and not path.is_relative_to(sandbox.store) and path not in in_key
                  and not re.fullmatch(EXEMPT_FILES, str(path))
                  and hashlib.sha256(path.read_bytes()).hexdigest()[:32] not in records)


@pytest.mark.parametrize("build_system", BUILD_SYSTEMS)
def test_each_file_that_a_build_reads_is_in_its_record(sandbox, build_system):
    library = ReadingLibrary(sandbox, build_system)
    setting = library.usual_setting()
    setting.files |= {"first/checked.h": "", "first/tested.h": "#define TESTED 1",
                      "early-bin/optional-generator": script("echo 1")}
    env = library.set_up(setting)
    library.compile(env, sandbox.store)  # The probes are kept now, so all that runs below stax is the build.
    shutil.rmtree(compiled_entries(sandbox.store)[0])

    read, run = traced(sandbox, stax_executable(), "build", "--compile", env=env)

    for name in ("second/sub/nested.h", "late-lib/liblinked.a", "late-bin/generator", "file"):
        assert library.machine / name in read | run
    assert Path("/usr/include/errno.h") in read
    assert unrecorded(sandbox, read, run) == []


@pytest.mark.release
@pytest.mark.parametrize("name", ["libpng", "fmt", "fribidi", "libffi"])
def test_each_file_that_a_real_librarys_build_reads_is_in_its_record(cmake, sandbox, registry, name):
    link_and_run(cmake, registry, LIBRARIES[name], {}, "cached")
    sandbox.stax("build", "--compile")
    for entry in compiled_entries(sandbox.store):
        shutil.rmtree(entry)

    read, run = traced(sandbox, stax_executable(), "build", "--compile")

    assert Path("/usr/include/stdlib.h") in read
    assert unrecorded(sandbox, read, run) == []


def changes_of(library):
    """Each is a field of a Setting, and what to add to it."""
    gcc, assembler = shutil.which("gcc"), shutil.which("as")
    files = [{name: content} for name, content in [
        ("second/flagged.h", "#include <sub/nested.h>\n#define FLAGGED 1\n"),
        ("second/flagged.h", Executable("#include <sub/nested.h>\n#define FLAGGED 2\n")),
        ("second/sub/nested.h", "#define NESTED 1\n"), ("first/sub/nested.h", "#define NESTED 2\n"),
        ("first/flagged.h", "#define FLAGGED 3\n"), ("first/tested.h", "#define TESTED 1\n"),
        ("second/tested.h", "#define TESTED 2\n"), ("second/checked.h", ""), ("first/checked.h",
                                                                              "#error no\n#include <no>"),
        ("first/limits.h", "#define CHAR_MIN 5\n"), ("second/errno.h", "#include_next <errno.h>\n#define TESTED 4\n"),
        ("first/unrelated.h", ""), ("forced.h", "#define FORCED 1\n"), ("inner.rsp", "-DFLAG=1"),
        ("outer.rsp", "-DFLAG=2"), ("file", "1"), ("module-0/module.h", "#define MODULE 2\n"),
        ("module-1/module.h", "#define MODULE 3\n"), ("late-modules/module.pc", module_file("{}/module-1", 0)),
        ("late-modules/module.pc", module_file("{}/module-0", 1)),
        ("early-modules/module.pc", module_file("{}/module-1", 2)), ("late-lib/liblinked.a", library.archive(1)),
        ("early-lib/liblinked.a", library.archive(2)), ("late-bin/generator", script("echo 1")),
        ("early-bin/generator", script("echo 2")), ("late-bin/optional-generator", script("echo 1")),
        ("early-bin/optional-generator", script("echo 2")), ("early-bin/unrelated", script("")),
        ("early-bin/as", script(f'exec {assembler} --defsym ASSEMBLED=1 "$@"')),
        ("early-bin/as", script(f'exec {assembler} --defsym ASSEMBLED=2 "$@"')),
        ("early-bin/cc", script(f'exec {gcc} -funsigned-char "$@"')),
        ("early-bin/cc", script(f'exec {gcc} $WRAPPER_FLAGS "$@"')), ("elsewhere/tested.h", "#define TESTED 3\n"),
        ("elsewhere/checked.h", "")]]
    flags = ["-O1", "-O2", "-Os", "-std=c99", "-std=c11", "-funsigned-char", "-fshort-enums", "-Wall", "-DTESTED=9",
             "-ffunction-sections", "-fstack-protector-all", "-isystem {}/elsewhere", "-idirafter {}/elsewhere"]
    env = [{"WRAPPER_FLAGS": "-fshort-enums"}, {"WRAPPER_FLAGS": "-O1"}, {"CPATH": "{}/elsewhere"}, {"CC": "gcc"},
           {"C_INCLUDE_PATH": "{}/elsewhere"}, {"CPPFLAGS": "-DOPTIONAL_FLAG"}, {"UNRELATED": "1"},
           {"LDFLAGS": "-L{}/late-lib -L{}/early-lib"}, {"PKG_CONFIG_PATH": "{}/late-modules:{}/early-modules"},
           {"PATH": "{}/late-bin:{}/early-bin:/usr/bin"}] + [{"CC": "clang-19"}] * bool(shutil.which("clang-19"))
    return ([("files", change) for change in files] + [("flags", [flag]) for flag in flags]
            + [("env", change) for change in env] + [("option", "1"), ("own", "1")])


@pytest.mark.newest_tools
@pytest.mark.parametrize("build_system, quick_count", [("a script", 24), ("CMake", 6), ("Meson", 3), ("Autoconf", 2)])
def test_after_random_changes_the_result_is_that_of_an_empty_store(sandbox, build_system, quick_count):
    """STAX_TEST_CHANGES and STAX_TEST_SEED make a longer run, or another."""
    chance = random.Random(f"{os.environ.get('STAX_TEST_SEED', '1')} {build_system}")
    library = ReadingLibrary(sandbox, build_system)
    usual, changes = library.usual_setting(), changes_of(library)
    library.compile(library.set_up(usual), sandbox.store)
    applied, expected, hits = [], {}, 0
    count = int(os.environ.get("STAX_TEST_CHANGES", quick_count))
    for _ in range(count):
        # Few changes hold at once, so that the store often has a result that nearly fits.
        if len(applied) > chance.choice([0, 1, 1, 2]):
            applied.remove(chance.choice(applied))
        else:
            applied.append(chance.randrange(len(changes)))
        setting = copy.deepcopy(usual)
        for field, change in (changes[index] for index in applied):
            old = getattr(setting, field)
            setattr(setting, field, old | change if isinstance(old, dict) else old + change)
        env = library.set_up(setting)
        if tuple(applied) not in expected:
            expected[tuple(applied)] = library.compile_with_empty_store(env)

        was_compiled, result = library.compile(env, sandbox.store)

        hits += not was_compiled
        assert result == expected[tuple(applied)], [changes[index] for index in applied]
    print(f"{build_system}: {count} changes, {hits} hits, {len(set(expected.values()))} different libraries")
    assert count < 20 or 0 < hits < count
