"""Each way a diamond ends: `left` and `right` both need `base`."""

import re
import shutil
import tempfile

import pytest

REFRESH = "stax build --refresh-lock"


class Diamond:
    def __init__(self, sandbox, registry):
        self.sandbox = sandbox
        self.ref = registry.ref

    def base(self, tag, content):
        return self.sandbox.publish(self.ref(f"base:{tag}"), {"content": content}, flags=["--force"])

    def side(self, name, needs):
        self.sandbox.publish(self.ref(f"{name}:1"), packages=[self.ref(needs)])

    def root(self, *names):
        self.sandbox.manifest([self.ref(name) for name in names])

    def conflict(self, *digests):
        """Expects a conflict between the digests, follows each fix in a copy of the project, and returns the fixes."""
        result = self.sandbox.stax("build", code=4).says(self.ref("base"), *digests)
        lines = [line.strip() for line in result.stderr.splitlines()]
        pins = [line for line in lines if re.fullmatch(r"- \S+@sha256:[0-9a-f]{64}", line)]
        assert pins, result.stderr
        for pin in pins:
            copy = self.copy()
            with open(f"{copy}/stax.yaml", "a") as manifest:
                print(pin, file=manifest)
            assert self.locked(copy) == pin.rpartition("@")[2]
        if REFRESH in lines:
            self.locked(self.copy(), "--refresh-lock")
        return result, lines

    def copy(self):
        folder = tempfile.mkdtemp(dir=self.sandbox.root)
        return shutil.copytree(self.sandbox.project, folder, symlinks=True, dirs_exist_ok=True)

    def locked(self, folder=".", *flags):
        """Builds, checks that the lock then gives the same result, and returns the one digest of `base`."""
        packages = self.sandbox.build(*flags, cwd=folder)
        assert set(packages) <= {"base", "left", "right"}
        assert self.sandbox.build("--frozen", "--offline", cwd=folder) == packages
        return packages["base"]["digest"]


@pytest.fixture
def diamond(sandbox, registry):
    made = Diamond(sandbox, registry)
    made.root("left:1", "right:1")
    return made


@pytest.fixture
def moved(diamond):
    """The two digests of a tag that moved between the publishing of `left` and of `right`."""
    old = diamond.base("1", "old")
    diamond.side("left", "base:1")
    new = diamond.base("1", "new")
    diamond.side("right", "base:1")
    return old, new


@pytest.fixture
def written(diamond):
    """The two digests that `left` and `right` write in their declarations."""
    old, new = diamond.base("1", "old"), diamond.base("1", "new")
    diamond.side("left", f"base:1@{old}")
    diamond.side("right", f"base:1@{new}")
    return old, new


def test_one_tag_is_one_package(diamond, sandbox):
    digest = diamond.base("1", "same")
    diamond.side("left", "base:1")
    diamond.side("right", "base:1")
    assert diamond.locked() == digest
    assert list(sandbox.build()) == ["base", "left", "right"]


@pytest.mark.parametrize("other", ["base:stable", "base@{}", "base:1@{}"])
def test_references_that_give_one_digest_are_one_package(diamond, sandbox, registry, other):
    digest = diamond.base("1", "same")
    sandbox.run("skopeo", "copy", "--src-tls-verify=false", "--dest-tls-verify=false",
                f"docker://{registry.ref('base:1')}", f"docker://{registry.ref('base:stable')}")
    diamond.side("left", "base:1")
    diamond.side("right", other.format(digest))
    assert diamond.locked() == digest


def test_the_publishers_digest_holds_when_the_tag_moves_on(diamond):
    recorded = diamond.base("1", "old")
    diamond.side("left", "base:1")
    diamond.side("right", "base:1")
    now = diamond.base("1", "new")
    assert diamond.locked() == recorded
    assert diamond.locked(".", "--refresh-lock") == now


def test_publishers_who_saw_different_digests_conflict(diamond, moved, sandbox):
    result, lines = diamond.conflict(*moved)
    result.says(diamond.ref("left:1"), diamond.ref("right:1"))
    assert REFRESH in lines
    assert not (sandbox.project / "stax.lock").exists()


@pytest.mark.parametrize("first, winner", [("left:1", 0), ("right:1", 1)])
def test_the_lock_settles_a_moved_tag(diamond, moved, first, winner):
    diamond.root(first)
    diamond.locked()
    diamond.root("left:1", "right:1")
    assert diamond.locked() == moved[winner]


def test_a_refresh_settles_a_moved_tag(diamond, moved):
    assert diamond.locked(".", "--refresh-lock") == moved[1]


def test_the_roots_tag_conflicts_with_a_publishers_older_digest(diamond, moved):
    diamond.root("left:1", "base:1")
    _, lines = diamond.conflict(*moved)
    assert REFRESH in lines


def test_written_digests_conflict_and_no_refresh_helps(diamond, written, sandbox):
    _, lines = diamond.conflict(*written)
    assert REFRESH not in lines
    sandbox.stax("build", "--refresh-lock", code=4)


def test_the_lock_never_overrules_a_written_digest(diamond):
    old = diamond.base("1", "old")
    diamond.side("left", "base:1")
    diamond.root("left:1")
    diamond.locked()
    new = diamond.base("1", "new")
    diamond.side("right", f"base:1@{new}")
    diamond.root("left:1", "right:1")
    diamond.conflict(old, new)


def test_a_root_pin_warns_when_it_displaces_a_written_digest(diamond, written, sandbox):
    old, new = written
    diamond.root("left:1", "right:1", f"base@{new}")
    sandbox.stax("build").says("warning", old)
    assert diamond.locked() == new


def test_changing_or_removing_a_root_pin_resolves_anew(diamond, moved):
    diamond.root("left:1", "right:1", f"base@{moved[0]}")
    assert diamond.locked() == moved[0]
    diamond.root("left:1", "right:1", f"base@{moved[1]}")
    assert diamond.locked() == moved[1]
    diamond.root("left:1", "right:1")
    diamond.conflict(*moved)


def test_different_versions_conflict(diamond):
    one, two = diamond.base("1.0.0", "one"), diamond.base("2.0.0", "two")
    diamond.side("left", "base:1.0.0")
    diamond.side("right", "base:2.0.0")
    result, lines = diamond.conflict(one, two)
    result.says(diamond.ref("left:1"), diamond.ref("right:1"))
    assert REFRESH not in lines


def test_a_root_pin_of_another_version_settles_nothing(diamond, sandbox):
    one, two = diamond.base("1.0.0", "one"), diamond.base("2.0.0", "two")
    diamond.side("left", "base:1.0.0")
    diamond.root("left:1", f"base:2.0.0@{two}")
    sandbox.stax("build", code=4).says(one, two)


def test_the_error_gives_every_digest(diamond, moved):
    third = diamond.base("1", "newest")
    diamond.root("left:1", "right:1", "base:1")
    diamond.conflict(*moved, third)
