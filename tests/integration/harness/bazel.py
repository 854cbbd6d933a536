"""The real Bazel, without a network, and with one server for many tests."""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .paths import CHECKOUT, stax_executable
from .sandbox import Result, Sandbox

# Bazel wants to download these two. Its built-in rules do as well.
NATIVE_RULES = {
    "cc": ["cc_binary", "cc_import", "cc_library", "cc_proto_library", "cc_test", "cc_toolchain",
           "cc_toolchain_suite", "objc_library"],
    "java": ["java_binary", "java_import", "java_library", "java_plugin", "java_proto_library", "java_runtime",
             "java_test", "java_toolchain"],
}

WORKSPACE = """\
local_repository(name = "rules_stax", path = "{rules}")

load("@rules_stax//bazel:defs.bzl", "stax_packages")
stax_packages(name = "stax", manifest = "{package}:stax.yaml", lock = "{package}:stax.lock")
load("@stax//:packages.bzl", "stax_repositories")
stax_repositories()
"""


class Bazel:
    """Runs in the sandbox's project. A server belongs to one folder, so tests share it by taking turns there."""

    def __init__(self, sandbox: Sandbox) -> None:
        self.sandbox = sandbox
        self.output_base = sandbox.root / "output"
        sandbox.env["STAX"] = str(stax_executable())
        self._flags = ["--experimental_repository_disable_download", "--color=no", "--curses=no"]
        for language, rules in NATIVE_RULES.items():
            forwarders = "".join(f"def {rule}(**kwargs):\n    native.{rule}(**kwargs)\n" for rule in rules)
            folder = sandbox.write({"WORKSPACE": "", f"{language}/BUILD": "", f"{language}/defs.bzl": forwarders},
                                   sandbox.root / f"rules_{language}")
            self._flags.append(f"--override_repository=rules_{language}={folder}")

    def __enter__(self) -> "Bazel":
        return self

    def __exit__(self, *_: object) -> None:
        self.sandbox.run("bazel", *self._startup(), "shutdown")

    def start_over(self) -> None:
        """Leaves a project with nothing but a WORKSPACE, and an empty store."""
        for entry in self.sandbox.project.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            else:
                entry.unlink()
        shutil.rmtree(self.sandbox.store, ignore_errors=True)
        self.workspace()

    def workspace(self, rules: Path = CHECKOUT, package: str = "//") -> None:
        self.sandbox.write({"WORKSPACE": WORKSPACE.format(rules=rules, package=package), "BUILD": ""})

    def program(self, source: str, *deps: str, name: str = "app") -> None:
        """Adds //<name>, a C++ program."""
        rule = f"cc_binary(name = {name!r}, srcs = ['main.cpp'], deps = {list(deps)!r})\n"
        self.sandbox.write({"BUILD": rule, "main.cpp": source}, name)

    def __call__(self, command: str, *arguments: object, **options: Any) -> Result:
        return self.sandbox.run("bazel", *self._startup(), command, *self._flags, *arguments, **options)

    def output(self, *flags: object, name: str = "app", env: Mapping[str, object] | None = None) -> str:
        """Builds a program and returns what it prints."""
        return self("run", *flags, f"//{name}", env=env).stdout

    def files(self, package: str) -> set[str]:
        """The paths inside a package that its `files` target holds."""
        labels = self("query", f"kind('source file', deps(@stax//{package}:files))").stdout.splitlines()
        return {re.sub(r"^.*?//:[^/]+/", "", label) for label in labels}

    def repository(self, package: str) -> Path:
        return self.output_base / "external" / f"stax_{package}"

    def _startup(self) -> list[str]:
        # The idle limit ends a server whose tests were killed.
        return ["--nohome_rc", f"--output_user_root={self.sandbox.root / 'bazel'}",
                f"--output_base={self.output_base}", "--max_idle_secs=300"]
