"""stax.lock: its form, when it changes, and the flags that govern it."""

import json

import pytest

pytestmark = pytest.mark.sanitized


@pytest.fixture
def locked(sandbox, registry):
    """A built project that needs `lib`, which needs `base`, and `other`. Gives their digests."""
    digests = {name: sandbox.publish(registry.ref(f"{name}:1")) for name in ("base", "other")}
    digests["lib"] = sandbox.publish(registry.ref("lib:1"), packages=[registry.ref("base:1")])
    sandbox.manifest([registry.ref("lib:1"), registry.ref("other:1")])
    sandbox.stax("build")
    return digests


def move(sandbox, registry, name):
    return sandbox.publish(registry.ref(f"{name}:1"), {"moved": name}, flags=["--force"])


def digests(packages):
    return {name: package["digest"] for name, package in packages.items()}


def add_local_package(sandbox):
    sandbox.manifest(under="added")
    sandbox.write({"stax.yaml": sandbox.read("stax.yaml") + "- ./added\n"})


def test_the_form_of_the_file(sandbox, registry, locked):
    text = sandbox.read("stax.lock")
    lock = json.loads(text)
    assert text == json.dumps(lock, indent=2, sort_keys=True) + "\n"
    assert (lock["lockVersion"], lock["specVersion"]) == (1, "1.0.0")
    assert {key: (entry["digest"], entry["dependencies"]) for key, entry in lock["packages"].items()} == {
        registry.ref("base:1"): (locked["base"], []),
        registry.ref("lib:1"): (locked["lib"], [registry.ref("base:1")]),
        registry.ref("other:1"): (locked["other"], []),
    }


def test_another_checkout_writes_the_same_bytes(sandbox, locked):
    add_local_package(sandbox)
    sandbox.stax("build")
    elsewhere = sandbox.write({"stax.yaml": sandbox.read("stax.yaml")}, sandbox.root / "elsewhere")
    sandbox.manifest(under=elsewhere / "added")
    sandbox.stax("build", "-j", 1, cwd=elsewhere, env={"STAX_CACHE_DIR": sandbox.root / "store", "LC_ALL": "C"})
    assert sandbox.read(elsewhere / "stax.lock") == sandbox.read("stax.lock")


@pytest.mark.parametrize("flags", [[], ["--refresh-lock"]])
def test_an_unchanged_lock_is_not_rewritten(sandbox, locked, flags):
    before = (sandbox.project / "stax.lock").stat()
    sandbox.stax("build", *flags)
    after = (sandbox.project / "stax.lock").stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_the_lock_holds_when_tags_move(sandbox, registry, locked):
    for name in locked:
        move(sandbox, registry, name)
    assert digests(sandbox.build(env={"STAX_CACHE_DIR": sandbox.root / "empty"})) == locked


def test_adding_a_package_moves_no_other(sandbox, registry, locked):
    before = sandbox.lock()
    move(sandbox, registry, "other")
    add_local_package(sandbox)
    sandbox.stax("build")
    after = sandbox.lock()
    del after["./added"]
    assert after == before


def test_a_removed_package_leaves_the_lock_and_the_project(sandbox, registry, locked):
    sandbox.manifest([registry.ref("other:1")])
    sandbox.stax("build")
    assert list(sandbox.lock()) == [registry.ref("other:1")]
    assert [path.name for path in sandbox.installed("other").parent.iterdir()] == ["other"]


def test_only_a_local_packages_dependencies_touch_the_lock(sandbox, registry, locked):
    add_local_package(sandbox)
    sandbox.stax("build")
    sandbox.write({"include/new.h": ""}, "added")
    sandbox.manifest(under="added", description="Edited")
    sandbox.stax("build", "--frozen")
    sandbox.manifest([registry.ref("base:1")], under="added")
    sandbox.stax("build", "--frozen", code=4).says("./added")


def test_refresh_moves_everything_and_says_what(sandbox, registry, locked):
    moved = {name: move(sandbox, registry, name) for name in ("base", "other")}
    result = sandbox.stax("build", "--refresh-lock")
    for name, digest in moved.items():
        assert registry.ref(name) in result.stdout + result.stderr
        assert digest[:19] in result.stdout + result.stderr
        assert (sandbox.installed(name) / "moved").exists()
    assert digests(sandbox.build("--frozen")) == locked | moved


@pytest.mark.parametrize("name", ["base", "other"])
def test_refresh_by_name_moves_that_package_alone(sandbox, registry, locked, name):
    moved = {each: move(sandbox, registry, each) for each in ("base", "other")}
    assert digests(sandbox.build(f"--refresh-lock={name}")) == locked | {name: moved[name]}


def test_refresh_of_an_unknown_name(sandbox, locked):
    sandbox.stax("build", "--refresh-lock=absent", code=1).says("absent")


@pytest.mark.parametrize("flag", ["--frozen", "--offline"])
def test_refresh_cannot_be_frozen_or_offline(sandbox, registry, locked, flag):
    before = sandbox.read("stax.lock")
    move(sandbox, registry, "other")
    assert sandbox.stax("build", "--refresh-lock", flag, code=None).code in (1, 3, 4)
    assert sandbox.read("stax.lock") == before


@pytest.mark.parametrize("files", [{}, {"stax.lock": ""}], ids=["absent", "empty"])
def test_frozen_needs_a_lock(sandbox, files):
    sandbox.manifest(under="lib")
    sandbox.manifest(["./lib"])
    sandbox.write(files)
    sandbox.stax("build", "--frozen", code=4).says("stax.lock")
    sandbox.stax("build")
    assert list(sandbox.lock()) == ["./lib"]


@pytest.mark.parametrize("declared, differs", [
    (["lib:1", "other:1", "extra:1"], "extra:1"),
    (["lib:1"], "other:1"),
    (["lib:1", "other:2"], "other:2"),
])
def test_frozen_names_what_is_stale(sandbox, registry, locked, declared, differs):
    sandbox.publish(registry.ref("extra:1"))
    sandbox.publish(registry.ref("other:2"))
    before = sandbox.read("stax.lock")
    sandbox.manifest([registry.ref(name) for name in declared])
    sandbox.stax("build", "--frozen", code=4).says(registry.ref(differs))
    assert sandbox.read("stax.lock") == before


def test_ci_freezes_a_lock_that_exists(sandbox, locked):
    sandbox.stax("build", env={"CI": "true"})
    add_local_package(sandbox)
    sandbox.stax("build", env={"CI": "true"}, code=4).says("./added", "--no-frozen")
    assert "./added" not in sandbox.lock()


@pytest.mark.parametrize("flags, ci", [(["--no-frozen"], "true"), (["--refresh-lock"], "true"), ([], "false")])
def test_what_ci_does_not_freeze(sandbox, locked, flags, ci):
    add_local_package(sandbox)
    sandbox.stax("build", *flags, env={"CI": ci})
    assert "./added" in sandbox.lock()


def test_ci_writes_a_first_lock(sandbox):
    sandbox.manifest(under="lib")
    sandbox.manifest(["./lib"])
    sandbox.stax("build", env={"CI": "true"})
    assert list(sandbox.lock()) == ["./lib"]


@pytest.mark.parametrize("flags", [[], ["--no-frozen"], ["--refresh-lock"]])
def test_a_newer_lock_is_refused_and_left_alone(sandbox, locked, flags):
    newer = sandbox.read("stax.lock").replace('"lockVersion": 1', '"lockVersion": 2')
    sandbox.write({"stax.lock": newer})
    sandbox.stax("build", *flags, code=1).says("stax.lock", "lockVersion")
    assert sandbox.read("stax.lock") == newer


@pytest.mark.parametrize("damage", [
    pytest.param(lambda text: text[:len(text) // 2], id="truncated"),
    pytest.param(lambda text: "[]", id="not-an-object"),
    pytest.param(lambda text: text.replace("sha256:", "sha256:x"), id="bad-digest"),
    pytest.param(lambda text: text.replace('"dependencies": []', '"dependencies": 7'), id="wrong-type"),
])
def test_a_damaged_lock_is_refused_until_refreshed(sandbox, locked, damage):
    good = sandbox.read("stax.lock")
    sandbox.write({"stax.lock": damage(good)})
    sandbox.stax("build", code=1).says("stax.lock", "--refresh-lock")
    assert sandbox.read("stax.lock") == damage(good)
    sandbox.stax("build", "--refresh-lock")
    assert sandbox.read("stax.lock") == good


def test_merge_markers_are_mended_keeping_undisputed_pins(sandbox, registry, locked):
    good = sandbox.read("stax.lock")
    line = next(line for line in good.splitlines(keepends=True) if locked["other"] in line)
    theirs = move(sandbox, registry, "other")
    move(sandbox, registry, "base")
    disputed = f"<<<<<<< ours\n{line}=======\n{line.replace(locked['other'], theirs)}>>>>>>> theirs\n"
    sandbox.write({"stax.lock": good.replace(line, disputed)})

    sandbox.stax("build", code=1).says("stax.lock", "--no-frozen")
    sandbox.stax("build", "--no-frozen")
    assert digests(sandbox.build("--frozen")) == locked | {"other": theirs}
