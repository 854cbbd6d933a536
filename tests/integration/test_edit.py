"""init, add, remove and update change only the lines that they must, and nothing when they fail."""

import pytest

from harness.sandbox import snapshot
from harness.catalog import Catalog

pytestmark = pytest.mark.sanitized


@pytest.fixture
def catalog(sandbox, registry):
    return Catalog(sandbox, registry)


def manifest_bytes(sandbox):
    return (sandbox.project / "stax.yaml").read_bytes()


def folders(sandbox):
    for name in "abc":
        sandbox.write({"file": name}, name)


@pytest.mark.parametrize("before, after", [
    ("packages:\n- ./a  # why\n\n# end\nname: x\n", "packages:\n- ./a  # why\n- ./c\n\n# end\nname: x\n"),
    ("packages:\n    -   path: ./a\n        as: z", "packages:\n    -   path: ./a\n        as: z\n    -   ./c"),
    ("packages:  # none\nname: x\n", "packages:  # none\n  - ./c\nname: x\n"),
    ("packages: []\n", "packages: [./c]\n"),
    ("packages: [ ./a, {path: ./b, x-n: 'a ], #'} ] # ]\n", "packages: [ ./a, {path: ./b, x-n: 'a ], #'}, ./c ] # ]\n"),
    ("packages: [\n  ./a # one\n]\n", "packages: [\n  ./a, # one\n  ./c\n]\n"),
    ("packages: [# don't\n  ./a,# ]\n]\n", "packages: [# don't\n  ./a,# ]\n  ./c,\n]\n"),
    ("packages: [\n  ./a,\n]\n", "packages: [\n  ./a,\n  ./c,\n]\n"),
    ('{"x-n": "é", "packages": ["./a"]}', '{"x-n": "é", "packages": ["./a", ./c]}'),
])
def test_add_keeps_the_style_and_remove_undoes_it(sandbox, before, after):
    folders(sandbox)
    sandbox.write({"stax.yaml": before})
    sandbox.stax("add", "./c")
    assert sandbox.read("stax.yaml") == after
    assert "./c" in sandbox.lock() and sandbox.installed("c").exists()
    sandbox.stax("remove", "c")
    assert sandbox.read("stax.yaml") == before
    assert "./c" not in sandbox.lock() and not sandbox.installed("c").exists()


@pytest.mark.parametrize("before, after", [
    ("", "packages:\n  - ./c\n"),
    ("name: x # no break", "name: x # no break\npackages:\n  - ./c\n"),
    ("description: |\n  no break", "description: |\n  no break\npackages:\n  - ./c\n"),
    ("---\nname: x\n...\n", "---\nname: x\npackages:\n  - ./c\n...\n"),
    ("packages: [# none\n]\n", "packages: [./c # none\n]\n"),
    ("packages: ~ # none\n", "packages: # none\n  - ./c\n"),
    ("{name: x}\n", "{name: x, packages: [./c]}\n"),
])
def test_add_starts_the_list(sandbox, before, after):
    folders(sandbox)
    sandbox.write({"stax.yaml": before})
    sandbox.stax("add", "./c")
    assert sandbox.read("stax.yaml") == after


@pytest.mark.parametrize("before, after", [
    ("packages: [./a, ./b]\n", "packages: [./b]\n"),
    ("packages: [{path: ./a}# stays\n]\n", "packages: [# stays\n]\n"),
    ("packages:\n  - path: ./a\n    tool: true\n  # b\n  - ./b\n", "packages:\n  # b\n  - ./b\n"),
])
def test_remove_the_first(sandbox, before, after):
    folders(sandbox)
    sandbox.write({"stax.yaml": before})
    sandbox.stax("remove", "a")
    assert sandbox.read("stax.yaml") == after


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encoding_and_line_ends_stay(sandbox, encoding, newline):
    folders(sandbox)
    before = "# é 😀\npackages:\n  - ./a\n".replace("\n", newline)
    sandbox.write({"stax.yaml": before.encode(encoding)})
    sandbox.stax("add", "./c", "--as", "see")
    assert manifest_bytes(sandbox) == (before + "  - {path: ./c, as: see}" + newline).encode(encoding)
    sandbox.stax("remove", "see")
    assert manifest_bytes(sandbox) == before.encode(encoding)


def test_add_takes_the_newest_stable_version_and_then_changes_it_in_place(catalog, sandbox):
    catalog.stock("lib", "1.9.0 1.10.0 1.11.0 2.0.0-rc.1 latest")
    sandbox.stax("yank", catalog.ref("lib:1.11.0"))
    catalog.declare()
    added = sandbox.stax("add", "lib", "--as", "mine", "--json", env={"CI": "true"}).json()
    assert [change["ref"] for change in added["changes"]] == [catalog.ref("lib:1.10.0")]
    sandbox.stax("install", "lib:~1.9", env={"CI": "true"})
    assert sandbox.read("stax.yaml").endswith("packages: [{ref: lib:~1.9, as: mine}]\n")
    assert catalog.locked() == {"mine": "1.9.0"}


def test_add_from_another_registry(catalog, sandbox, registry):
    catalog.stock("lib", "1.0.0")
    sandbox.stax("init")
    sandbox.stax("add", "lib", "--registry", registry.prefix)
    assert sandbox.read("stax.yaml").endswith(f"packages:\n  - {catalog.ref('lib:1.0.0')}\n")


def test_a_failure_changes_no_file(catalog, sandbox):
    catalog.stock("lib", "1.0.0 2.0.0")
    catalog.put("app:1.0.0", "lib:2.0.0")
    catalog.declare("lib:1.0.0")
    sandbox.build()
    before = snapshot(sandbox.project)
    for code, *command in [(4, "add", "app"), (3, "add", "absent:1"), (1, "add", "./absent"), (1, "build", "app"),
                           (1, "add", "lib", "--as", "a b"), (1, "install", "lib", "--dry-run"), (1, "init")]:
        sandbox.stax(*command, code=code)
    sandbox.stax("remove", "lob", code=1).says("lib")
    sandbox.stax("update", "lob", "--bump", code=1).says("lib")
    assert snapshot(sandbox.project) == before


def test_an_edit_that_an_alias_would_spread_is_refused(sandbox):
    folders(sandbox)
    sandbox.write({"stax.yaml": "packages: &all [./a]\nx-copy: *all\n"})
    before = snapshot(sandbox.project)
    sandbox.stax("add", "./c", code=1).says("by hand")
    assert snapshot(sandbox.project) == before


def test_update_moves_the_lock_and_bump_the_manifest(catalog, sandbox, registry):
    for name in "abc":
        catalog.stock(name, "1.0.0")
    text = f"registry: {registry.prefix}\npackages:\n  - a:^1\n  - 'b:1.0.0' # 1.0.0\n  - ref: c:1.0.0\n"
    sandbox.write({"stax.yaml": text})
    sandbox.build()
    for name in "abc":
        catalog.stock(name, "1.1.0")
    sandbox.stax("update", "b", "--bump")
    assert catalog.chosen() == {"a": "1.0.0", "b": "1.1.0", "c": "1.0.0"}
    assert sandbox.stax("update").stderr.count("warning") == 1
    assert catalog.chosen() == {"a": "1.1.0", "b": "1.1.0", "c": "1.0.0"}
    sandbox.stax("update", "--bump")
    assert sandbox.read("stax.yaml") == text.replace(":1.0.0", ":1.1.0")


def test_add_in_a_member_updates_the_workspace_lock(sandbox):
    folders(sandbox)
    sandbox.manifest(workspace=["app"])
    sandbox.manifest(under="app")
    sandbox.write({}, "app/src")
    sandbox.stax("add", "../../c", cwd="app/src")
    assert sandbox.read("app/stax.yaml") == "packages: [../c]\n"
    assert sandbox.lock()["./app"]["dependencies"] == ["./c"]
    sandbox.stax("build", "--frozen")


@pytest.mark.parametrize("file, line", [("CMakeLists.txt", "stax_add_packages()"), ("MODULE.bazel", "use_repo(")])
def test_init_prints_the_lines_for_the_build_file(sandbox, file, line):
    sandbox.write({file: ""})
    printed = sandbox.stax("init").stdout
    assert line in printed and printed.count("Add to") == 1
    assert sandbox.build() == {}
