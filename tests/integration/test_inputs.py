"""Whatever the helper reads for CMake or Bazel is in the record of its inputs. strace tells what it really read."""

import os
import re
from pathlib import Path

import pytest

from harness import Executable, stax_executable
from harness.cmake import compiled, config_package, function_files, number_header, own_project

pytestmark = pytest.mark.uninstrumented  # Sanitizers do not run under strace.

CALL = re.compile(r'\d+ +(\w+)\((?:\w+<(.*?)>, )?"(.+?)"(.*)')
# The loader's and the C library's own reads, and the link by which stax finds itself.
NOT_STAX = re.compile(r"/etc/ld\.so|.*\.so[.\d]*$|/sys/|/proc/(self|stat|\d+)\b")


class Reads:
    """What one run read, by how closely it looked."""

    def __init__(self, sandbox, *arguments):
        log = sandbox.root / "strace.log"
        self.stdout = sandbox.run("strace", "-f", "-qq", "-y", "-s", 4096, "-e", "trace=%file", "-o", log,
                                  stax_executable(), *arguments).stdout
        self.files, self.listings, self.lookups = set(), set(), set()
        for call, folder, name, rest in (match.groups() for match in map(CALL.match, log.open()) if match):
            path = Path(os.path.normpath(os.path.join(folder or sandbox.project, name)))
            if NOT_STAX.match(str(path)) or not re.match("open|.*stat|.*access|readlink", call):
                continue
            if call.startswith("open") and "O_DIRECTORY" not in rest and path.is_file():
                self.files.add(path)
            elif call.startswith("open") and "O_DIRECTORY" in rest and path.is_dir():
                self.listings.add(path)
            else:
                self.lookups.add(path)

    def missing_from(self, files, listings, paths, own):
        """`own` are the folders that only stax writes in."""
        above = {folder for path in files | listings | paths for folder in [path, *path.parents]}
        missing = (self.files - files) | (self.listings - listings) | {
            path for path in self.lookups if path not in above and path.parent not in listings}
        return {path for path in missing if not any(path.is_relative_to(folder) for folder in own)}


@pytest.fixture
def project(sandbox, registry):
    """A workspace with every kind of package, built once so that the store is full."""
    sandbox.publish(registry.ref("base:1"), number_header("base", 1))
    sandbox.publish(registry.ref("built:1"), function_files("built", 1) | own_project("built"))
    sandbox.write({"src/deep/a.c": "", "include/a.h": "", "tool": Executable("")}, "described")
    sandbox.manifest(under="described", tools={"tool": "tool"}, system={"binaries": ["sh"]},
                     targets=compiled("described", sources=["src/**/*.c"]))
    sandbox.write({"lib/libplain.a": "", "include/plain.h": ""}, "plain")
    sandbox.write(config_package("config", "1", 1), "config")
    sandbox.write(function_files("own", 1) | own_project("own"), "own")
    sandbox.write({"BUILD": "", "inner/defs.bzl": ""}, "handmade")
    sandbox.write({"patched/value": "1\n", "fix.patch": "--- a/value\n+++ b/value\n@@ -1 +1 @@\n-1\n+2\n",
                   "outer/inner/include/inner.h": ""})
    (sandbox.project / "link").symlink_to("plain")
    sandbox.manifest(under="members/one")
    sandbox.manifest([registry.ref("base:1"), registry.ref("built:1"), "./described", "./link", "./config", "./own",
                      "./handmade", {"path": "./patched", "patches": ["fix.patch"]},
                      {"path": "./outer", "subdir": "inner"}], workspace=["members/*"])
    sandbox.manifest([registry.ref("base:1"), "./near"], "sub")
    sandbox.write(number_header("near", 1), "sub/near")
    sandbox.configure(network={"retries": 1})
    sandbox.stax("build")


def cmake_run(sandbox, caller):
    """What the helper reads for one call, and the paths in the record that CMake gets."""
    out = sandbox.root / "build/call"
    arguments = ["cmake", f"--manifest={caller}/stax.yaml", f"--top={sandbox.project}", f"--out={out}"]
    sandbox.stax(*arguments)
    reads = Reads(sandbox, *arguments)
    record = (out / "record.cmake").read_text()

    def paths(pattern):
        return {Path(path) for path in re.findall(pattern, record)}

    return reads, {"files": paths(r'file\((?:SHA256|SIZE) "(.*?)"'), "listings": paths(r'GLOB all "(.*?)/\*"'),
                   "paths": paths(r'"(/[^"*]*)"'), "own": [sandbox.store, out.parent]}


@pytest.mark.newest_tools
@pytest.mark.parametrize("caller", [".", "sub"])
def test_cmake_gets_all_that_was_read(sandbox, project, caller):
    reads, record = cmake_run(sandbox, caller)

    # The project's folder is listed for the temporaries of a run that was killed.
    assert reads.missing_from(**record) == {sandbox.project / caller, sandbox.project / caller / ".stax"}
    entries = {Path(*path.parts[:len(sandbox.store.parts) + 3]) for path in reads.lookups | reads.listings
               if (sandbox.store / "v1/packages") in path.parents}
    assert entries and entries <= record["paths"]


def test_a_read_that_is_not_in_the_record_is_noticed(sandbox, project):
    reads, record = cmake_run(sandbox, ".")

    for kind, name in [("files", "fix.patch"), ("listings", "described/src/deep"), ("paths", "config/lib64")]:
        path = sandbox.project / name
        assert path in reads.missing_from(**record | {kind: record[kind] - {path}})


def bazel_record(sandbox, reads):
    lines = reads.stdout.splitlines()
    return {"files": {Path(line) for line in lines if not line.endswith(("/", "/."))},
            "listings": {Path(line) for line in lines if line.endswith("/")}, "paths": set(map(Path, lines)),
            "own": [sandbox.home, sandbox.root / "external", Path("/proc")]}  # no setting changes a repository


def write_hub(sandbox):
    return Reads(sandbox, "bazel-hub", "--name", "stax", "--manifest", sandbox.project / "stax.yaml", "--lock",
                 sandbox.project / "stax.lock", "--out", sandbox.root / "external/hub")


def test_the_hub_watches_all_that_was_read(sandbox, project):
    reads = write_hub(sandbox)

    assert sandbox.project / "fix.patch" in reads.files
    assert reads.missing_from(**bazel_record(sandbox, reads)) == set()


@pytest.mark.parametrize("name, folder", [("described", "described"), ("link", "plain"), ("handmade", "handmade"),
                                          ("patched", "patched"), ("outer", "outer")])
def test_a_repository_watches_all_that_was_read_of_its_package(sandbox, project, name, folder):
    write_hub(sandbox)
    sandbox.env["STAX_NO_SYSTEM_CHECK"] = "1"
    # The manifests are the hub's to watch: it writes another plan when they change the package.
    sandbox.manifest()
    reads = Reads(sandbox, "bazel-package", "--blueprint", sandbox.root / f"external/hub/.blueprints/stax_{name}.json",
                  "--out", sandbox.root / "external/package")

    assert any(path.is_relative_to(sandbox.project / folder) for path in reads.listings)
    assert {path for path in reads.missing_from(**bazel_record(sandbox, reads))
            if path.name not in ("stax.yaml", "stax.yml")} == set()
