"""The real Bazel, without a network, and with one server for many tests."""

import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from .cmake import function_files, own_project
from .paths import CHECKOUT, stax_executable
from .registry import Namespace
from .sandbox import Executable, Files, Result, Sandbox

# Bazel 4 wants to download these two. Its built-in rules do as well.
NATIVE_RULES = {
    "cc": ["cc_binary", "cc_import", "cc_library", "cc_proto_library", "cc_test", "cc_toolchain",
           "cc_toolchain_suite", "objc_library"],
    "java": ["java_binary", "java_import", "java_library", "java_plugin", "java_proto_library", "java_runtime",
             "java_test", "java_toolchain"],
}

# What Bazel 8 does by default, as far as Bazel 7 can.
LIKE_BAZEL_8 = ["--incompatible_use_plus_in_repo_names", "--incompatible_no_implicit_watch_label"]

# Unlike gold, it goes through archives only once.
GNU_LD = ["--linkopt=-fuse-ld=bfd", "--nostart_end_lib"]

LOAD_CC_RULES = 'load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")\n'
LOAD_GIT_REPOSITORY = 'load("@bazel_tools//tools/build_defs/repo:git.bzl", "git_repository")'

WORKSPACE = """\
local_repository(name = "rules_stax", path = "{rules}")

load("@rules_stax//bazel:defs.bzl", "stax_packages")
stax_packages(name = "stax", manifest = "{package}:stax.yaml", lock = "{package}:stax.lock")
load("@stax//:packages.bzl", "stax_repositories")
stax_repositories()
"""

MODULE = """\
module(name = "{name}")
bazel_dep(name = "platforms", version = "0.0.10")
bazel_dep(name = "rules_cc", version = "0.0.11")
bazel_dep(name = "rules_stax", version = "0.1.0")
local_path_override(module_name = "rules_stax", path = "{rules}")
"""

EXTENSION = """\
stax = use_extension("@rules_stax//bazel:extensions.bzl", "stax")
stax.packages(manifest = "{package}:stax.yaml", lock = "{package}:stax.lock")
use_repo(stax, "stax")
"""


@cache
def bazel_version() -> int:
    """Its first number. Debian's Bazel 4 does not know its own version."""
    version = re.search(r"\d+", subprocess.check_output(["bazel", "--version"], text=True))
    return int(version[0]) if version else 4


def has_bzlmod() -> bool:
    return bazel_version() >= 7


def has_real_cc_rules() -> bool:
    """Bazel 9 has the stand-in from tests/bazel9."""
    return bazel_version() < 9


def printing(headers: str, *expressions: str, form: str = "%d") -> str:
    """A C program that includes the headers and prints the values, with spaces between them."""
    includes = "".join(f"#include <{header}>\n" for header in ["stdio.h", *headers.split()])
    forms = " ".join(form for _ in expressions)
    return f'{includes}int main(void) {{ printf("{forms}", {", ".join(expressions)}); }}\n'


def rule(kind: str, name: str, **attributes: object) -> str:
    return f"{kind}({', '.join(f'{key} = {value!r}' for key, value in ({'name': name} | attributes).items())})\n"


class Bazel:
    """Runs in the sandbox's project, through Bzlmod if this Bazel has it and else through WORKSPACE.

    A server belongs to one folder, so tests share it by taking turns there.
    """

    def __init__(self, sandbox: Sandbox, like_bazel_8: bool = True) -> None:
        self.sandbox = sandbox
        self.output_base = sandbox.root / "output"
        sandbox.env["STAX"] = str(stax_executable())
        self._flags = ["--experimental_repository_disable_download", "--color=no", "--curses=no"]
        if not has_bzlmod():
            self._flags += [self._forward_to_native(language) for language in NATIVE_RULES]
        elif like_bazel_8 and bazel_version() < 8:
            self._flags += LIKE_BAZEL_8

    def __enter__(self) -> "Bazel":
        return self

    def __exit__(self, *_: object) -> None:
        self.sandbox.run("bazel", *self._startup(), "shutdown")

    def start_over(self) -> None:
        """Leaves a project that does nothing but load the rules, and an empty store."""
        for entry in self.sandbox.project.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            else:
                entry.unlink()
        (self.sandbox.home / ".config/stax/config.yaml").unlink(missing_ok=True)
        self.empty_store()
        self.load_rules()

    def empty_store(self) -> None:
        shutil.rmtree(self.sandbox.store, ignore_errors=True)

    def load_rules(self, rules: Path = CHECKOUT, package: str = "//") -> None:
        name, text = ("MODULE.bazel", MODULE + EXTENSION) if has_bzlmod() else ("WORKSPACE", WORKSPACE)
        self.sandbox.write({name: text.format(name="project", rules=rules, package=package), "BUILD": ""})

    def load_rules_from_git(self, url: str, commit: str) -> None:
        self.load_rules()
        name = "MODULE.bazel" if has_bzlmod() else "WORKSPACE"
        text = self.sandbox.read(name).replace(f'path = "{CHECKOUT}"', f'remote = "{url}", commit = "{commit}"')
        text = text.replace("local_path_override", "git_override")
        self.sandbox.write({name: text.replace("local_repository", f"{LOAD_GIT_REPOSITORY}\ngit_repository")})

    def declare(self, packages: Sequence[object], under: str = ".", **keys: object) -> None:
        """Writes the manifest and its lock, and leaves the store empty, as on a colleague's machine."""
        folder = self.sandbox.manifest(packages, under, **keys)
        self.sandbox.stax("build", cwd=folder)
        self.empty_store()
        shutil.rmtree(folder / ".stax", ignore_errors=True)

    def program(self, source: str, *deps: str, name: str = "app", beside: str = "", suffix: str = "c",
                **attributes: object) -> None:
        """Adds the program //<name>, with the rules `beside` it."""
        binary = rule("cc_binary", name, **({"srcs": [f"main.{suffix}"], "deps": list(deps)} | attributes))
        self.sandbox.write({"BUILD": LOAD_CC_RULES + binary + beside, f"main.{suffix}": source}, name)

    def call(self, name: str, *deps: str, **attributes: Any) -> None:
        """Adds the program //app, which prints what the function `name` gives."""
        self.program(printing(f"{name}.h", f"{name}()"), *(deps or [f"@stax//{name}"]), **attributes)

    def __call__(self, command: str, *arguments: object, **options: Any) -> Result:
        return self.sandbox.run(*self.command_line(command, *arguments), **options)

    def command_line(self, command: str, *arguments: object) -> list[object]:
        # Debian turns on --sandbox_debug, which buries messages and keeps every sandbox.
        quiet = ["--nosandbox_debug"] if command in ("build", "run") else []
        return ["bazel", *self._startup(), command, *self._flags, *quiet, *arguments]

    def output(self, *flags: object, name: str = "app", env: Mapping[str, object] | None = None) -> str:
        """Builds a program and returns what it prints."""
        return self("run", *flags, f"//{name}", env=env).stdout

    def refusal(self, *arguments: object, **options: Any) -> Result:
        """A build that must fail. It goes on, so that it reports on every target."""
        return self("build", "--keep_going", *arguments, code=1, **options)

    def files(self, package: str) -> set[str]:
        """The paths inside a package that its `files` target holds."""
        labels = self("query", f"kind('source file', deps(@stax//{package}:files, 3))").stdout.splitlines()
        return {re.sub(r"^.*?//(:[0-9a-f]{64}/|:)?", "", label).replace(":", "/") for label in labels}

    def repository(self, package: str) -> Path | None:
        """The folder of a package's repository, if Bazel has ever fetched it."""
        folders = (self.output_base / "external").iterdir()
        return next((folder for folder in folders if folder.name.endswith(f"stax_{package}")), None)

    def stored(self, pattern: str = "*.h") -> set[str]:
        """The names of such files in the store, which tells what was downloaded."""
        return {path.name for path in self.sandbox.store.rglob(pattern)}

    def logging_helper(self, log: Path, words: str = "$1") -> Path:
        """A stax that first appends a line to the log."""
        script = Executable(f'#!/bin/sh\necho "{words}" >>"{log}"\nexec "{stax_executable()}" "$@"\n')
        return self.sandbox.write({"logging-stax": script}) / "logging-stax"

    def _forward_to_native(self, language: str) -> str:
        macros = "".join(f"def {name}(**kwargs):\n    native.{name}(**kwargs)\n" for name in NATIVE_RULES[language])
        folder = self.sandbox.write({"WORKSPACE": "", f"{language}/BUILD": "", f"{language}/defs.bzl": macros},
                                    self.sandbox.root / f"rules_{language}")
        return f"--override_repository=rules_{language}={folder}"

    def _startup(self) -> list[str]:
        # The idle limit ends a server whose tests were killed. Its life is too short for the optimising compiler.
        return ["--nohome_rc", f"--output_user_root={self.sandbox.root / 'bazel'}", f"--output_base={self.output_base}",
                "--max_idle_secs=300", "--host_jvm_args=-XX:TieredStopAtLevel=1"]


def publish_project(sandbox: Sandbox, registry: Namespace, name: str, expression: object, *lines: str,
                    headers: str = "", files: Files | None = None, **keys: Any) -> str:
    """Publishes a CMake project with the function `name`, and with `lines` at the end of its CMakeLists.txt."""
    reference = registry.ref(f"{name}:1")
    sandbox.publish(reference, {**function_files(name, expression, headers), **own_project(name, *lines),
                                **(files or {})}, **keys)
    return reference


def publish_number(sandbox: Sandbox, registry: Namespace, name: str, number: int, **keys: Any) -> str:
    """Publishes a package that is just an include folder. Its tag is the number that its header defines."""
    reference = registry.ref(f"{name}:{number}")
    sandbox.publish(reference, {f"include/{name}.h": f"#define {name.upper()} {number}\n"}, **keys)
    return reference
