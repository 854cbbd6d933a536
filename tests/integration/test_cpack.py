"""The .deb and the tarball, made by CPack from the build under test."""

import os
import re
import shutil
from pathlib import Path

import pytest

from harness import Sandbox, build_folder
from harness.bazel import publish_number
from harness.outside import without_stax
from harness.readme import BUILD, greeting, write_example

pytestmark = pytest.mark.uninstrumented

IN_BOTH = ["bin/stax", "include/stax/build.h", "share/stax/MODULE.bazel", "share/doc/stax/docs/reference/commands.md",
           "share/doc/stax/third-party/libcli11-dev", "share/bash-completion/completions/stax.bash",
           "share/fish/vendor_completions.d/stax.fish"]


@pytest.fixture(scope="module")
def packer(tmp_path_factory):
    """A sandbox with both packages in its project. They are made under a umask that would keep others out."""
    sandbox = Sandbox(tmp_path_factory.mktemp("cpack"))
    sandbox.run("sh", "-c", 'umask 077 && cpack --config "$0"', build_folder() / "CPackConfig.cmake")
    return sandbox


@pytest.fixture(scope="module")
def deb(packer):
    (file,) = packer.project.glob("stax_*.deb")
    return file


@pytest.fixture(scope="module")
def from_deb(packer, deb):
    """The prefix that dpkg filled, in a root of its own that is said to have this machine's packages."""
    root = packer.root / "root"
    database = root / "var/lib/dpkg"
    for folder in ("info", "updates"):
        (database / folder).mkdir(parents=True)
    shutil.copy("/var/lib/dpkg/status", database)
    packer.run("dpkg", f"--root={root}", "--log=/dev/null", "--force-not-root", "--force-bad-path", "--path-include=*",
               "--install", deb)
    return root / "usr"


@pytest.fixture(scope="module")
def from_tarball(packer):
    (file,) = packer.project.glob("stax-*.tar.gz")
    prefix = packer.write({}, packer.root / "unpacked somewhere")
    packer.run("tar", "--extract", "--same-permissions", "--strip-components=1", "--file", file, cwd=prefix)
    return prefix


@pytest.fixture(params=["from_deb", "from_tarball"])
def installation(request):
    """The stax that `reader` has."""
    return request.getfixturevalue(request.param)


@pytest.mark.newest_tools
def test_cmake_builds_the_readmes_program(installation, sandbox, reader):
    write_example(reader)

    assert reader.run(BUILD).stdout.endswith(greeting())
    assert f"Stax_DIR:PATH={installation}/" in sandbox.read("build/CMakeCache.txt")
    assert not (sandbox.store / "helpers").exists()


def test_bazel_builds_the_readmes_program(installation, bazel, sandbox, reader):
    write_example(reader)
    bazel.load_rules(installation / "share/stax")
    bazel.program(sandbox.read("main.cpp"), "@stax//libpng", suffix="cpp")
    bazel.empty_store()

    assert bazel.output(env=without_stax(sandbox)) == greeting()


def test_what_they_hold(from_deb, from_tarball):
    expected = {
        from_deb: ["share/man/man1/stax.1.gz", "share/zsh/vendor-completions/_stax", "share/doc/stax/copyright"],
        from_tarball: ["share/man/man1/stax.1", "share/zsh/site-functions/_stax", "share/doc/stax/LICENSE"],
    }
    for prefix, files in expected.items():
        assert [file for file in IN_BOTH + files if (prefix / file).stat().st_size == 0] == []
        for path in prefix.rglob("*"):
            assert path.stat().st_mode & 0o7777 == (0o755 if path.is_dir() or path == prefix / "bin/stax" else 0o644)


def test_the_deb_depends_on_each_library_that_stax_asks_for(sandbox, registry, deb, from_deb):
    def field(name):
        return set(re.findall(r"(?:^|, )([^\s,]+)", sandbox.run("dpkg-deb", "--field", deb, name).stdout))

    sandbox.manifest([publish_number(sandbox, registry, "ten", 10)])
    stax = from_deb / "bin/stax"

    trace = sandbox.run(stax, "build", env={"LD_DEBUG": "files"}).stderr

    sonames = set(re.findall(rf"file=(\S+) \[0\];  (?:needed|dynamically loaded) by {re.escape(str(stax))} ", trace))
    assert {"libcrypto", "libcurl", "libarchive", "libyaml-cpp"} <= {soname.partition(".")[0] for soname in sonames}
    for soname in sonames:
        owners = sandbox.run("dpkg-query", "--search", f"*/{soname}").stdout.splitlines()
        assert {owner.partition(":")[0] for owner in owners} & field("Depends"), soname
    assert "ca-certificates" in field("Depends")
    assert field("Recommends") == {"git"}


def test_the_tarball_brings_the_libraries_that_systems_lack(sandbox, from_tarball):
    moved, link = sandbox.root / "déjà vu", sandbox.root / "stax"
    shutil.copytree(from_tarball, moved, copy_function=os.link)
    link.symlink_to(moved / "bin/stax")

    trace = sandbox.run(link, "--version", env={"LD_DEBUG": "libs"}).stderr

    loaded = [Path(path).resolve() for path in re.findall(r"calling init: (.*)", trace)]
    brought = {path.name.partition(".")[0] for path in loaded if path.is_relative_to(moved)}
    assert brought == {"libfmt", "libisal", "libyaml-cpp"}
