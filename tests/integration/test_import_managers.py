"""`stax import` on the files of vcpkg, Conan and Meson."""

import json

import pytest

from harness.importing import FIRST, FOR_TESTS, INDIRECT, untranslated, write_project
from harness.team_catalog import HOST, TeamCatalog, library_on

FAST = {"cmake": {"options": {"FAST": "ON"}}}


@pytest.fixture
def team(sandbox):
    return TeamCatalog(sandbox)


@pytest.fixture
def lib(team):
    team.row("lib", tags=["v1.0.0", "v1.0.1", "v2.0.0"], aliases=["other"], features={"fast": FAST})


def write_vcpkg(sandbox, *dependencies, **keys):
    keys = {key.replace("_", "-"): value for key, value in keys.items()}
    sandbox.write({"vcpkg.json": json.dumps({"dependencies": dependencies, **keys}, indent=2)})


def names_in(reasons):
    return [place.partition(" ")[2] for place in reasons]


@pytest.mark.parametrize(("dependency", "keys"), [
    ("other", {"rev": "v2.0.0"}), ("lib-fast", {"rev": "v2.0.0"} | FAST),
    ({"name": "lib", "version>=": "1.0.1#2", "$why": "new"}, {"version": ">=1.0.1"}),
    ({"name": "lib", "default-features": False, "features": ["core", {"name": "fast"}]}, {"rev": "v2.0.0"} | FAST),
    ({"name": "lib", "host": True}, {"rev": "v2.0.0", "tool": "true"})])
def test_a_dependency_of_vcpkg(sandbox, team, lib, dependency, keys):
    write_vcpkg(sandbox, dependency, {"name": "vcpkg-cmake", "host": True})
    assert untranslated(sandbox) == {}
    assert team.entries() == {"lib": keys}


@pytest.mark.parametrize(("expression", "platforms"), [
    ("!windows", ["!windows"]), ("linux | osx", ["linux", "darwin"]), ("!uwp", None),
    ("!(windows|android) & !uwp", ["!windows", "!android"]),
    ("windows & (x64 | arm64)", ["windows/amd64", "windows/arm64"]), ("!(linux & x86)", ["!linux/386"])])
def test_a_platform_expression(sandbox, team, expression, platforms):
    team.row("lib")
    write_vcpkg(sandbox, {"name": "lib", "platform": expression})
    sandbox.stax("import")
    assert team.entries()["lib"].get("platforms") == platforms


def test_overrides_pin_what_is_named_and_what_is_needed(sandbox, team, lib):
    team.row("top", library_on("top", "lib"), tags=["v1.0.0", "v2.0.0"], needs=["lib"])
    write_vcpkg(sandbox, "top", overrides=[{"name": name, "version": "1.0#3"} for name in ("top", "lib", "unused")])
    assert names_in(untranslated(sandbox)) == ["unused"]
    assert team.entries() == {"top": FIRST | {"needs": ["lib"]}, "lib": INDIRECT}


def test_the_features_of_the_project(sandbox, team):
    for name in ("on", "off", "check"):
        team.row(name)
    write_vcpkg(sandbox, "unknown", {"name": "on", "features": ["odd"]}, default_features=["usual"],
                features={"usual": {"dependencies": ["on"]}, "rare": {"dependencies": ["off"]},
                          "tests": {"dependencies": ["check", "on"]}})
    assert names_in(untranslated(sandbox)) == ["unknown", "on", "off"]
    assert team.entries() == {"on": FIRST, "check": FOR_TESTS}


OTHER = {"kind": "git", "repository": HOST + "ports"}


@pytest.mark.parametrize("files", [
    {"vcpkg-configuration.json": {"overlay-ports": ["ports"]}, "ports/lib/portfile.cmake": ""},
    {"vcpkg-configuration.json": {"overlay-ports": ["one"]}, "one/portfile.cmake": "",
     "one/vcpkg.json": {"name": "lib"}},
    {"vcpkg-configuration.json": {"registries": [OTHER | {"packages": ["li*"]}]}},
    {"vcpkg-configuration.json": {"default-registry": OTHER,
                                  "registries": [{"kind": "builtin", "packages": ["top", "ok"]}]}},
    {"CMakePresets.json": {"configurePresets": [{"cacheVariables": {"VCPKG_OVERLAY_PORTS": "${sourceDir}/ports"}}]},
     "ports/lib/portfile.cmake": ""}])
def test_a_private_port_never_becomes_a_public_library(sandbox, team, lib, files):
    team.row("ok")
    team.row("top", needs=["lib"])
    sandbox.write({name: json.dumps(content) for name, content in files.items()})
    write_vcpkg(sandbox, "lib", "top", "ok")
    write_project(sandbox, "find_package(other REQUIRED)")
    assert list(untranslated(sandbox)) == ["vcpkg.json:3 lib", "vcpkg.json:4 top"]
    assert team.entries() == {"ok": FIRST}


def test_conanfile_txt(sandbox, team, lib):
    for name in ("check", "mine", "ranged", "snapshot"):
        team.row(name)
    sandbox.write({"conanfile.txt": "[requires]\nother/1.0#0a1b  # why\nmine/1.0.0@team/stable\nranged/[>=1 <2]\n"
                                    "snapshot/cci.20240101\n[test_requires]\ncheck/1.0.0@\n[options]\n"
                                    "other/*:shared=True\nother/*:with_fast=True\nother:size=3\n"
                                    "[generators]\nCMakeDeps\n"})
    assert list(untranslated(sandbox)) == ["conanfile.txt:3 mine", "conanfile.txt:5 snapshot", "conanfile.txt:11 other"]
    assert team.entries() == {"lib": FIRST | FAST | {"linkage": "shared"}, "ranged": {"version": ">=1 <2"},
                              "snapshot": FIRST, "check": FOR_TESTS}


RECIPE = '''open("ran", "w")
class App(ConanFile):
    """Not self.requires("off/1.0.0")."""
    requires = (
        "lib/1.0.1",  # the first
        "computed/" + VERSION)
    default_options = {"with_on": True, "with_off": False, "lib/*:shared": True}

    def requirements(self):
        self.requires(f"computed/{self.version}")
        if self.options.with_on: self.requires('on/1.0.0', transitive_headers=True)
        if self.options.get_safe("with_off"):
            self.requires("off/1.0.0")
        if self.settings.os == "Windows":
            self.requires("windows/1.0.0")
        else:
            self.requires("unix/1.0.0")
        for name in NAMES:
            self.requires(name)

    def build_requirements(self):
        if not self.conf.get("tools.build:skip_test"):
            self.test_requires("check/1.0.0")
'''


def test_conanfile_py_is_read_and_not_run(sandbox, team, lib):
    for name in ("on", "off", "windows", "unix", "check", "computed"):
        team.row(name)
    sandbox.write({"conanfile.py": RECIPE})
    assert list(untranslated(sandbox)) == ["conanfile.py:6 computed", "conanfile.py:10 computed", "conanfile.py:13 off",
                                           "conanfile.py:19"]
    assert team.entries() == {"lib": {"rev": "v1.0.1", "linkage": "shared"}, "on": FIRST, "check": FOR_TESTS,
                              "windows": FIRST | {"platforms": ["windows"]},
                              "unix": FIRST | {"platforms": ["!windows"]}}
    assert not (sandbox.project / "ran").exists()


def test_wraps_go_by_their_names_unless_they_have_no_overlay(sandbox, team, lib):
    team.repository("own")
    sandbox.write({"subprojects/odd.wrap": "[wrap-file]\ndirectory = odd-1.0.1\nsource_url = https://x.invalid/x.zip\n"
                                           "patch_filename = odd.zip\n\n[provide]\nother = other_dep\n",
                   "subprojects/own.wrap": f"[wrap-git]\nurl = {HOST}own\nrevision = v1.0.0\n",
                   "meson.build": "dependency('other')\nsubdir('tests')\n", "tests/meson.build": "dependency('own')\n"})
    write_project(sandbox)
    assert sandbox.stax("import").stdout == "nothing to add\n"
    assert untranslated(sandbox, "subprojects/odd.wrap") == {}
    assert team.entries() == {"lib": {"rev": "v1.0.1"}}
    (sandbox.project / "CMakeLists.txt").unlink()
    assert untranslated(sandbox) == {}
    assert team.entries()["own"] == FOR_TESTS


@pytest.mark.parametrize("saved", [lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
                                   lambda text: text.encode("utf-16"), lambda text: text.replace(" ", "\t").encode()])
@pytest.mark.parametrize(("name", "text"), [("vcpkg.json", '{\n "dependencies": ["lib"]\n}'),
                                            ("conanfile.txt", " [requires] \n lib/1.0.0 ")])
def test_a_file_as_editors_save_it(sandbox, team, saved, name, text):
    team.row("lib")
    (sandbox.project / name).write_bytes(saved(text))
    assert sandbox.stax("import").stdout == f"added lib, from {name}:2\n"


@pytest.mark.parametrize(("name", "text", "cause"), [
    ("vcpkg.json", '{\n"dependencies": ["a",]}', "invalid JSON"),
    ("vcpkg.json", '{\n"dependencies": "a"}', "expected an array"),
    ("vcpkg.json", '{"dependencies": [\n{"version>=": "1"}]}', "no name"),
    ("vcpkg.json", '{"dependencies": [],\n"dependencies": []}', "duplicate key"),
    ("vcpkg.json", '{"dependencies": [{"name": "a",\n"platform": "a & b | c"}]}', "not a platform expression"),
    ("conanfile.txt", "[requires]\nzlib 1.3\n", "not a reference"),
    ("conanfile.txt", "\n[require]\nzlib/1.3\n", "not a section"),
    ("conanfile.txt", "[generators]\nzlib/1.3\n", "does not belong"),
    ("conanfile.py", "class A:\n  requires = ('a/1',\n", "never closed"),
    ("a.wrap", "[wrap-git]\nurl\n", "no value")])
def test_what_is_malformed_is_an_error_with_its_line(sandbox, name, text, cause):
    sandbox.write({name: text})
    sandbox.stax("import", name, code=1).says(f"{name}:2:", cause)
    assert not (sandbox.project / "stax.yaml").exists()
