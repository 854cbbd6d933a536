"""check, dedupe and prune."""

import pytest

from harness.sandbox import snapshot
from harness.catalog import Catalog


@pytest.fixture
def catalog(sandbox, registry):
    catalog = Catalog(sandbox, registry)
    for name in "abc":
        catalog.put(f"{name}:1")
    catalog.declare("a:1", "b:1", "c:1")
    return catalog


@pytest.mark.parametrize("flags", [[], ["--copy"]])
def test_check_wants_a_current_lock(catalog, sandbox, flags):
    sandbox.stax("check", code=4)
    sandbox.build(*flags)
    sandbox.stax("check").says("3 packages")
    catalog.declare("a:1")
    sandbox.stax("check", code=4)


def test_check_lists_every_difference_and_changes_nothing(catalog, sandbox):
    sandbox.build()
    sandbox.installed("a").unlink()
    sandbox.installed("b").unlink()
    sandbox.installed("b").symlink_to(sandbox.installed("c").resolve())
    stored = sandbox.installed("c").resolve()
    stored.rename(stored.with_name("elsewhere"))
    before = snapshot(sandbox.project), snapshot(sandbox.store)

    assert sandbox.stax("check", "--json", code=2).json() == {
        "notInstalled": ["a"], "different": ["b"], "notInStore": ["c"], "unused": []}
    assert (snapshot(sandbox.project), snapshot(sandbox.store)) == before
    sandbox.build()
    sandbox.stax("check")


@pytest.mark.parametrize("flags", [[], ["--copy"]])
def test_prune_drops_only_what_stax_put_there(catalog, sandbox, flags):
    sandbox.build("--out", "deps", *flags)
    sandbox.write({"deps/packages/mine/file": "kept"})
    lock = sandbox.read("stax.lock")
    catalog.declare("a:1")

    for dry_run, left in ((["--dry-run"], ["a", "b", "c", "mine"]), ([], ["a", "mine"])):
        assert sandbox.stax("prune", "--out", "deps", "--json", *dry_run).json() == {"unused": ["b", "c"]}
        assert sorted(path.name for path in (sandbox.project / "deps/packages").iterdir()) == left
    assert sandbox.read("stax.lock") == lock
    sandbox.stax("prune", "--out", "deps").says("nothing to prune")


def test_dedupe_merges_what_one_version_can_serve(catalog, sandbox):
    catalog.stock("lib", "1.0.0 1.5.0")
    catalog.put("old:1", "lib:~1.0 || ^1.9")
    catalog.declare("old:1", {"ref": "lib:^1.5", "as": "new"}, policy={"versions": "duplicate"})
    assert sorted(catalog.chosen().values()) == ["1", "1.0.0", "1.5.0"]
    catalog.stock("lib", "1.9.0")
    lock = sandbox.read("stax.lock")

    assert sandbox.stax("dedupe", "--dry-run", "--json").json()["changes"]
    assert sandbox.read("stax.lock") == lock
    sandbox.stax("dedupe")
    sandbox.stax("check")
    assert sorted(catalog.locked().values()) == ["1", "1.9.0"]
    sandbox.stax("dedupe").says("nothing moved")
