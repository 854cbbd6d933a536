"""Made-up packages, and one project that uses them with and without stax.

A configure costs far more than a case, so a whole table of cases is built at once. STAX_TEST_CASES narrows the tables
to the cases that it names, separated by spaces.
"""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .cmake import FROM_CHECKOUT, CMake, cmake_lists
from .compiling import compiled_in
from .differential import Compilation, Outcome, compilations_in, differences, read_flags, without_folders
from .paths import stax_executable
from .registry import Namespace
from .sandbox import Executable, Files, Sandbox

COMPILERS = {"c": "cc", "cpp": "c++"}
Outcomes = dict[str, Outcome]


@dataclass(frozen=True)
class Case:
    """differential_cmake.yaml explains the fields."""

    name: str
    package: str
    prints: str
    value: str = ""
    text: str = ""
    code: str = ""
    program: Sequence[str] = ("c", "cpp")
    libraries: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    cmake: str = ""
    languages: str = "C CXX"
    link: str = ""
    user: str = ""
    pkg_config: bool = False
    modules: Mapping[str, str] = field(default_factory=dict)
    machine: Mapping[str, str] = field(default_factory=dict)

    def sources(self) -> dict[str, str]:
        """The project's sources. Each prints its own view of the case."""
        shown = f'"%d", (int)({self.value})' if self.value else f'"%s", EXPANDED({self.text})'
        head = f"#define QUOTED(...) #__VA_ARGS__\n#define EXPANDED(...) QUOTED(__VA_ARGS__)\n{self.code}\n"
        rest = '__builtin_printf(" | "); from_cpp();' if "cpp" in self.program else ""
        return {f"{self.name}/user.c":
                f"{head}void from_cpp(void);\nint main(void) {{ __builtin_printf({shown}); {rest} return 0; }}\n",
                f"{self.name}/user.cpp": f'{head}extern "C" void from_cpp() {{ __builtin_printf({shown}); }}\n'}

    def targets(self) -> str:
        """The project's library is never built, since only its commands are compared."""
        sources = " ".join(f"{self.name}/user.{suffix}" for suffix in self.program)
        link = self.link or f"{self.package}::{self.name}"
        # A target that is missing would fail the whole configure, and so hide the other cases.
        exist = " AND ".join(f"TARGET {target}" for target in re.findall(r"\w+::\w+", link))
        return f"""
            if({exist})
              add_executable({self.name}.program {sources})
              add_library({self.name}.library STATIC EXCLUDE_FROM_ALL {" ".join(self.sources())})
              foreach(user {self.name}.program {self.name}.library)
                target_link_libraries(${{user}} PRIVATE {link})
                {self.user}
              endforeach()
            endif()"""

    def cmake_files(self) -> dict[str, str]:
        lines = [*(f"add_library({self.name}_{Path(file).stem} STATIC {file})" for file in self.libraries), self.cmake]
        alone = self.package == self.name
        lists = cmake_lists(self.name, *lines, languages=self.languages) if alone else "\n".join(lines)
        return {**self.libraries, **self.files, "CMakeLists.txt": lists}

    def configure_files(self) -> dict[str, str]:
        """A script and a makefile that install the libraries, the `files` and a .pc file for each module."""
        archives = {f"lib{self.name}_{Path(file).stem}.a": file for file in self.libraries}
        makefile = ["include settings", f"all: {' '.join(archives)}",
                    *(f"{archive}: {file}\n\t$(CC) $(CFLAGS) -c {file} -o $@.o\n\t$(AR) rcs $@ $@.o"
                      for archive, file in archives.items()),
                    "install: all", "\tmkdir -p $(DESTDIR)$(prefix)/lib/pkgconfig",
                    "\tcp *.a $(DESTDIR)$(prefix)/lib", "\tcp *.pc $(DESTDIR)$(prefix)/lib/pkgconfig",
                    *(f"\tinstall -D -m 644 {file} $(DESTDIR)$(prefix)/{file}" for file in self.files), ""]
        script = """#!/bin/sh
            for word; do case $word in --prefix=*) prefix=${word#*=};; esac; done
            echo "prefix = $prefix" > settings
            for file in *.pc.in; do { echo "prefix=$prefix"; cat "$file"; } > "${file%.in}"; done
            cp Makefile.in Makefile
            """
        return {**self.libraries, **self.files, "configure": Executable(script), "Makefile.in": "\n".join(makefile),
                **{f"{name}.pc.in": module_text(name, lines) for name, lines in self.modules.items()}}


def module_text(name: str, lines: str) -> str:
    return ("libdir=${prefix}/lib\nincludedir=${prefix}/include\n"
            f"Name: {name}\nDescription: made up\nVersion: 1\n{lines}\n")


def with_name(value: Any, name: str) -> Any:
    if isinstance(value, dict):
        return {with_name(key, name): with_name(item, name) for key, item in value.items()}
    return value.replace("@", name) if isinstance(value, str) else value


def read_tables(file: str) -> dict[str, list[Case]]:
    wanted = os.environ.get("STAX_TEST_CASES", "").split()
    return {title: [Case(name=name, **with_name({"package": title} | table.get("each", {}) | keys, name))
                    for name, keys in table["cases"].items() if not wanted or name in wanted]
            for title, table in yaml.safe_load(Path(__file__).with_name(file).read_text()).items()}


def cmake_packages(cases: Sequence[Case], default_links_all: bool = False) -> dict[str, Files]:
    """Cases that share a package each get a subfolder of it."""
    packages: dict[str, Files] = {case.name: case.cmake_files() for case in cases if case.package == case.name}
    for package in {case.package for case in cases} - packages.keys():
        members = [case for case in cases if case.package == package]
        linked = " ".join(case.name for case in members if default_links_all)
        # With a library of the package's name, stax has no reason to make a default target of all the cases.
        lists = cmake_lists(package, *(f"add_subdirectory({case.name})" for case in members),
                            f"add_library({package} STATIC {package}.c)",
                            f"target_link_libraries({package} PUBLIC {linked})", languages="C CXX")
        packages[package] = {"CMakeLists.txt": lists, f"{package}.c": f"int {package}(void) {{ return 0; }}\n",
                             **{f"{case.name}/{path}": text
                                for case in members for path, text in case.cmake_files().items()}}
    return packages


def first_error(output: str) -> str:
    found = re.search(r"(error|undefined reference|multiple definition|cannot find|cannot open).*", output)
    return found[0] if found else output.strip()


class Comparison:
    """Builds the users of some cases in several ways, and collects how each way differs from the reference."""

    def __init__(self, sandbox: Sandbox, registry: Namespace, cases: Sequence[Case],
                 packages: Mapping[str, Files]) -> None:
        self._sandbox = sandbox
        self._cases = cases
        self._packages = packages
        self._expected: Outcomes = {}
        self._found: dict[str, list[str]] = {}
        self._references = [registry.ref(f"{name}:1") for name in packages]
        self._headers: list[str] = []  # No header that a package installs is meant to be hidden.
        machine = sandbox.root / "machine"
        sandbox.env["PKG_CONFIG_PATH"] = str(machine)
        for case in cases:
            sandbox.write(case.sources())
            sandbox.write({file: f"prefix={machine}\n{module_text(Path(file).stem, text)}" if file.endswith(".pc")
                           else text for file, text in case.machine.items()}, machine)
        for (name, files), reference in zip(packages.items(), self._references):
            modules = [Path(file).stem for case in cases if case.package == name
                       for file in case.machine if file.endswith(".pc")]
            folder = sandbox.write(files, sandbox.root / "upstream" / name)
            if modules:
                sandbox.manifest([], folder, system={"pkgConfig": modules})
            sandbox.push(reference, folder)

    def expect_as_add_subdirectory(self, *flags: str, languages: str = "C CXX") -> None:
        added = [f'add_subdirectory("{self._sandbox.root}/upstream/{name}" {name} EXCLUDE_FROM_ALL)'
                 for name in self._packages]
        names = {(case.package, target) for case in self._cases for target in (case.name, case.package)}
        aliases = [f"add_library({package}::{target} ALIAS {target})" for package, target in sorted(names)]
        cmake = self._project("reference", [*added, *aliases], languages)
        cmake.configure(*flags)
        self._headers = [Path(file).name for case in self._cases for file in case.files if file.endswith(".h")]
        self._expect(self._built(cmake))

    def expect_as_pkg_config(self) -> None:
        prefix = self._sandbox.root / "prefix"
        for name in self._packages:
            self._sandbox.run("sh", "-c", f"./configure --prefix={prefix} && make install",
                              cwd=self._sandbox.root / "upstream" / name)
        path = f"PKG_CONFIG_PATH={prefix}/lib/pkgconfig:{self._sandbox.env['PKG_CONFIG_PATH']}"
        self._expect(self._built_by_hand("reference", ["env", path], "--static"))

    def try_cmake(self, build: str, *flags: str, languages: str = "C CXX") -> None:
        """Builds with `stax_add_packages()`, under the policy `build`."""
        self._sandbox.manifest(self._references, policy={"build": build})
        cmake = self._project(build, [FROM_CHECKOUT, "stax_add_packages()"], languages)
        configured = cmake.configure(*flags, code=None)
        if configured.code != 0:
            self._found[f"every case, {build}"] = configured.stderr.splitlines()
            return
        assert compiled_in(configured) == (sorted(self._packages) if build == "cached" else [])
        self._compare(build, self._built(cmake), warnings=build == "subproject")

    def try_pkg_config(self) -> None:
        """Builds with plain compiler calls. stax promises that its .pc files need no --static."""
        self._sandbox.manifest(self._references)
        command = [str(stax_executable()), "exec", "--compile", "--"]
        self._compare("pkg-config", self._built_by_hand("pkg-config", command), warnings=False)

    def report(self) -> str:
        """It is empty if nothing differs."""
        return "".join(f"{title}\n" + "".join(f"    {line}\n" for line in lines)
                       for title, lines in sorted(self._found.items()) if lines)

    def _expect(self, outcomes: Outcomes) -> None:
        wrong = [f"{case.name} prints {outcomes[case.name].prints!r}, not {case.prints!r} {outcomes[case.name].failure}"
                 for case in self._cases if outcomes[case.name].prints != case.prints]
        assert not wrong, "\n".join(["the table is wrong about the build without stax:", *wrong])
        assert all({"program user.c", "library user.c", "library user.cpp"} <= outcome.compilations.keys()
                   for outcome in outcomes.values())
        self._expected = outcomes

    def _compare(self, way: str, outcomes: Outcomes, warnings: bool) -> None:
        found = {name: differences(self._expected[name], actual, self._headers, warnings)
                 for name, actual in outcomes.items()}
        first, *others = found.values()
        common = [line for line in first if others and all(line in lines for lines in others)]
        self._found[f"every case, {way}"] = common
        alike: dict[tuple[str, ...], list[str]] = {}
        for name, lines in found.items():
            alike.setdefault(tuple(line for line in lines if line not in common), []).append(name)
        self._found |= {f"{' '.join(names)}, {way}": list(lines) for lines, names in alike.items()}

    def _project(self, folder: str, lines: Sequence[str], languages: str) -> CMake:
        targets = [case.targets() for case in self._cases]
        self._sandbox.write({"CMakeLists.txt": cmake_lists("app", *lines, *targets, languages=languages)})
        return CMake(self._sandbox, folder)

    def _built(self, cmake: CMake) -> Outcomes:
        built = cmake.build("--", "-k", "0", code=None)
        failures = re.findall(r"^FAILED: (.*)\n.*\n((?:[^[].*\n)*)", built.stdout, re.MULTILINE)
        targets = compilations_in(self._sandbox, cmake.folder)
        outcomes = {}
        for case in self._cases:
            if f"{case.name}.program" not in targets:
                outcomes[case.name] = Outcome({}, failure="the target does not exist")
                continue
            own = (said for step, said in failures if re.search(rf"\b{case.name}\.program", step))
            compilations = {f"{kind} {source}": compilation for kind in ("program", "library")
                            for source, compilation in targets[f"{case.name}.{kind}"].items()}
            outcomes[case.name] = self._run(cmake.folder / f"{case.name}.program", compilations,
                                            next(own, built.stdout + built.stderr))
        return outcomes

    def _built_by_hand(self, folder: str, launcher: Sequence[str], options: str = "") -> Outcomes:
        sandbox = self._sandbox
        build = sandbox.write({}, sandbox.root / folder)
        script = " && ".join(f"pkg-config {options} --{kind} {name} > {name}.{kind}"
                             for name in self._packages for kind in ("cflags", "libs"))
        sandbox.run(*launcher, "sh", "-c", f"cd {build} && {script}")
        outcomes = {}
        for case in self._cases:
            cflags, libs = (shlex.split(sandbox.read(build / f"{case.package}.{kind}")) for kind in ("cflags", "libs"))
            program = build / f"{case.name}.program"
            objects = {suffix: f"{program}.{suffix}.o" for suffix in case.program}
            steps = [*([COMPILERS[suffix], *cflags, "-c", f"{case.name}/user.{suffix}", "-o", file]
                       for suffix, file in objects.items()),
                     [COMPILERS[case.program[-1]], *objects.values(), *libs, "-o", str(program)]]
            said = "".join(sandbox.run(*step, code=None).stderr for step in steps)
            sources = [*(f"program user.{suffix}" for suffix in case.program), "library user.c", "library user.cpp"]
            compilation = read_flags(cflags, sandbox.project, sandbox.root)
            outcomes[case.name] = self._run(program, dict.fromkeys(sources, compilation), said)
        return outcomes

    def _run(self, program: Path, compilations: dict[str, Compilation], build_output: str) -> Outcome:
        if not program.exists():
            error = without_folders(first_error(build_output), self._sandbox.root)
            return Outcome(compilations, failure=f"it does not build: {error}")
        ran = self._sandbox.run(program, code=None)
        return Outcome(compilations, ran.stdout + (f"<exit {ran.code}: {ran.stderr.strip()}>" if ran.code else ""))
