"""System dependencies. With `machine`, every package manager is a stand-in, on a PATH that holds nothing else."""

import shutil
import sys

import pytest

from harness import Executable
from harness.bazel import printing as bazel_printing
from harness.cmake import number_header, printing

# For each kind: the program that is asked, its answer once the thing is there, the installer and its arguments.
MANAGERS = {
    "apt": ("dpkg-query", "installed 1:2.5.0-3", "apt-get", "install -y thing"),
    "brew": ("brew", "thing 2.5.0_1", "brew", "install thing"),
    "pip": ("pip3", "Version: 2.5", "pip3", "install --upgrade thing"),
    "npm": ("npm", "/lib/node_modules/thing:thing@2.5.0:undefined", "npm", "install --global thing"),
    "cargo": ("cargo", "thing v2.5.0:", "cargo", "install thing"),
}


class Machine:
    def __init__(self, sandbox):
        self.sandbox = sandbox
        self.bin = sandbox.root / "bin"
        self.log = sandbox.root / "log"
        sandbox.env["PATH"] = str(self.bin)
        self.program("sudo", 'exec "$@"')
        for kind, (asked, answer, installer, arguments) in MANAGERS.items():
            marker = sandbox.root / f"has-{kind}"
            for name in (asked, installer):
                self.program(name, f'if [ "$*" = "{arguments}" ]; then : > {marker}; exit; fi\n'
                                   f'[ -e {marker} ] && echo "{answer}"')

    def program(self, name, body):
        self.sandbox.write({name: Executable(f'#!/bin/sh\necho "{name} $*" >> {self.log}\n{body}\n')}, under=self.bin)

    def installed(self):
        return {path.name[4:] for path in self.sandbox.root.glob("has-*")}


@pytest.fixture
def machine(sandbox):
    return Machine(sandbox)


def declare(sandbox, registry, **keys):
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), **keys)
    sandbox.manifest([registry.ref("lib:1")])


def test_all_that_is_missing_is_reported_at_once(machine, sandbox, registry):
    machine.program("old", "echo 'old x86_64 version 3.9.2' >&2")
    machine.program("pkg-config", "echo 1.1.1w")
    declare(sandbox, registry, system={"binaries": ["absent", "old >=3.10"], "pkgConfig": ["ssl >=3"],
                                       **{kind: ["thing"] for kind in MANAGERS}})

    for command in (["build"], ["check", "--system"]):
        sandbox.stax(*command, code=2).says(
            "absent (binaries), needed by lib", "found 3.9.2", "found 1.1.1",
            *(f"{installer} {arguments}" for _, _, installer, arguments in MANAGERS.values()))
    assert len(sandbox.stax("check", "--system", "--json", code=2).json()["missing"]) == 8
    assert [path.name for path in sandbox.project.iterdir()] == ["stax.yaml"]
    assert machine.installed() == set()
    sandbox.stax("build", "--no-system-check")


def test_installing_takes_its_flags_and_leaves_the_lock_alone(machine, sandbox, registry):
    declare(sandbox, registry, system={kind: ["thing ^2.5"] for kind in MANAGERS})
    sandbox.stax("build", env={"STAX_NO_SYSTEM_CHECK": 1})
    lock = sandbox.read("stax.lock")

    sandbox.stax("build", "--allow-sudo", code=2)
    sandbox.stax("build", "--dry-run", "--install-system-deps", "--allow-sudo")
    assert machine.installed() == set()
    sandbox.stax("build", "--install-system-deps", code=2).says("--allow-sudo")
    assert machine.installed() == {"pip", "npm", "cargo"}
    sandbox.stax("build", "--install-system-deps", "--allow-sudo")
    assert machine.installed() == set(MANAGERS)
    assert sandbox.read("stax.lock") == lock


def test_a_failed_install_is_reported(machine, sandbox):
    machine.program("pip3", "echo no room >&2; exit 1")
    sandbox.manifest(system={"pip": ["thing"]})
    sandbox.stax("build", "--install-system-deps", code=2).says("no room", "needed by this project")


def test_optional_ones_warn_and_a_foreign_manager_is_skipped(machine, sandbox):
    (machine.bin / "brew").unlink()
    sandbox.manifest(system={"brew": ["thing"], "optional": {"pip": ["thing"]}})
    sandbox.stax("build", "--install-system-deps").says("optional: thing (pip)")
    assert machine.installed() == set()


@pytest.mark.parametrize("name", ["--upgrade", "a;b", "$(a)", "../a", "a/b", "thing-", "a.whl", "@a"])
def test_only_plain_names_are_taken(machine, sandbox, name):
    sandbox.manifest(system={"npm": ["fine", name]})
    sandbox.stax("build", "--install-system-deps", code=1).says(name)
    assert not machine.log.exists()


def test_a_build_asks_nothing_for_targets(machine, sandbox, registry):
    declare(sandbox, registry, targets={"lib": {"includes": ["include"], "system": {"pip": ["thing"]}}})
    sandbox.stax("build")
    assert not machine.log.exists()
    sandbox.stax("check", "--system").says("the target lib::lib")


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="needs dpkg")
@pytest.mark.parametrize("need, code", [
    ("libz-dev", 0), ("libz-dev >=1", 2), ("libgcc1 >=12", 0), ("libgcc1 >=13", 2), ("less >=500", 0), ("less <3", 2),
    ("gone-dev", 2)])
def test_real_dpkg_with_provides_and_revisions(sandbox, need, code):
    def stanza(name, version, provides, status="install ok installed"):
        return (f"Package: {name}\nStatus: {status}\nVersion: {version}\nArchitecture: all\nProvides: {provides}\n"
                "Maintainer: none\nDescription: none\n\n")

    status = (stanza("zlib1g-dev", "1:1.2.13.dfsg-1", "libz-dev") + stanza("less", "590-2.1", "pager")
              + stanza("libgcc-s1", "12.2.0-14", "other, libgcc1 (= 1:12.2.0-14)")
              + stanza("removed", "1", "gone-dev", "deinstall ok config-files"))
    sandbox.env["DPKG_ADMINDIR"] = str(sandbox.write({"status": status}, sandbox.root / "dpkg"))
    sandbox.manifest(system={"apt": [need]})
    sandbox.stax("check", "--system", code=code)


def test_a_program_is_asked_until_it_answers_with_success(machine, sandbox):
    machine.program("ssh", '[ "$1" = -V ] && echo OpenSSH_9.2p1 >&2 && exit; echo "usage: ssh [-46Aa]" >&2; exit 255')
    machine.program("openssl", '[ "$1" = version ] && echo "OpenSSL 3.0.17 1 Jul 2025"')
    sandbox.manifest(system={"binaries": ["openssl >=3", "ssh >=9"]})
    sandbox.stax("build")
    assert "ssh version" not in machine.log.read_text()
    sandbox.manifest(system={"binaries": ["ssh >=40"]})
    sandbox.stax("build", code=2).says("found 9.2.0")


def test_a_python_that_the_system_manages_needs_a_virtual_environment(machine, sandbox):
    marker = "import os, sysconfig; print(os.path.exists(sysconfig.get_path('stdlib') + '/EXTERNALLY-MANAGED'))"
    if sys.prefix != sys.base_prefix or sandbox.run(sys.executable, "-c", marker).stdout != "True\n":
        pytest.skip("needs such a Python")
    (machine.bin / "python3").symlink_to(sys.executable)
    sandbox.manifest(system={"pip": ["thing"]})
    sandbox.stax("build", "--install-system-deps", code=2).says("python3 -m venv")
    assert machine.installed() == set()

    sandbox.write({"pyvenv.cfg": "home = /usr/bin\n"}, sandbox.root)
    sandbox.stax("build", "--install-system-deps")


ABSENT = {"binaries": ["stax-absent-program"]}
TARGETS = {"plain": {"includes": ["include"], "deps": []},
           "needy": {"includes": ["include"], "deps": [], "system": ABSENT},
           "above": {"includes": ["include"], "deps": ["needy"]}}


def test_cmake_checks_a_package(cmake, sandbox, registry):
    declare(sandbox, registry, system=ABSENT)
    cmake.project()
    cmake.refusal().says("stax-absent-program")
    assert not (sandbox.project / "stax.lock").exists()


def test_cmake_checks_only_targets_that_are_used(cmake, sandbox, registry):
    declare(sandbox, registry, targets=TARGETS)
    cmake.project(cmake.program(printing("lib.h", "LIB"), "lib::plain"))
    assert cmake.output() == "1"
    cmake.project(cmake.program(printing("lib.h", "LIB"), "lib::above"))
    cmake.refusal().says("stax-absent-program", "lib::needy")


def test_bazel_checks_only_packages_and_targets_that_are_used(bazel, sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), targets=TARGETS)
    sandbox.publish(registry.ref("whole:1"), number_header("whole", 1), system=ABSENT)
    sandbox.manifest([registry.ref("lib:1"), registry.ref("whole:1")])
    sandbox.stax("build", "--no-system-check", "--out", sandbox.root / "unused")
    bazel.program(bazel_printing("lib.h", "LIB"), "@stax//lib:plain")

    assert bazel.output() == "1"
    bazel.refusal("@stax//lib:above").says("stax-absent-program", "lib::needy")
    bazel.refusal("@stax//whole").says("stax-absent-program", "needed by whole")
