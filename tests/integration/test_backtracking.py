"""Graphs whose newest versions clash: the answer that is found, what moves for it, and what is said."""

import json
import re

import pytest

from harness.catalog import Catalog


@pytest.fixture
def catalog(sandbox, registry):
    return Catalog(sandbox, registry)


@pytest.fixture
def mid(catalog):
    """`mid` went from `base` 1 to `base` 2."""
    catalog.stock("base", "1.0.0 2.0.0")
    catalog.put("mid:1.0.0", "base:^1")
    catalog.put("mid:1.1.0", "base:^2")


@pytest.fixture
def log(catalog):
    """`log` holds `fmt` at 10."""
    catalog.stock("fmt", "10.1.0 10.2.1 11.0.2")
    catalog.put("log:1.0.0", "fmt:^10")


def test_an_older_version_makes_room(catalog, mid):
    catalog.declare("mid:^1", "base:^1")
    assert catalog.locked() == {"base": "1.0.0", "mid": "1.0.0"}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("versions", ["fail", "duplicate", "priority"])
def test_version_tags_steer_the_choice_under_every_policy(catalog, sandbox, order, versions):
    for tag in catalog.stock("headers", "1.0.0 2.0.0"):
        catalog.put(f"wrapper:{tag}", f"headers:{tag}", priority=1)
    catalog.put("loader:1.0.0", "headers:1.0.0")
    catalog.declare(*["loader:>=1", "wrapper:>=1"][::order], policy={"versions": versions})
    assert catalog.locked() == {"headers": "1.0.0", "loader": "1.0.0", "wrapper": "1.0.0"}
    assert "warning" not in sandbox.stax("build").stderr


@pytest.mark.parametrize("declarer", ["root", "package"])
def test_conflicts_steer_the_choice(catalog, mid, declarer):
    catalog.put("picky:1", conflicts=[catalog.ref("base:>=2")] if declarer == "package" else [])
    catalog.declare("mid:^1", "picky:1", conflicts=["base:>=2"] if declarer == "root" else [])
    assert catalog.locked() == {"base": "1.0.0", "mid": "1.0.0", "picky": "1"}


def test_git_tags_are_passed_over_too(catalog, sandbox):
    catalog.stock("base", "1.0.0 2.0.0")
    folder = sandbox.root / "upstream"
    sandbox.run("git", "init", folder)
    for tag, needs in (("v1.0.0", "base:^1"), ("v1.1.0", "base:^2")):
        sandbox.write({"tag": tag}, sandbox.manifest([catalog.ref(needs)], under="../upstream"))
        for command in (["add", "."], ["commit", "-m", tag], ["tag", tag]):
            sandbox.run("git", "-c", "user.name=t", "-c", "user.email=t@t.test", *command, cwd=folder)
    catalog.declare({"git": f"file://{folder}", "version": "^1"}, "base:^1")
    assert catalog.locked() == {"base": "1.0.0", "upstream": "v1.0.0"}


@pytest.mark.parametrize("command", ["add", "build"])
def test_a_locked_version_gives_way_and_the_summary_says_why(catalog, sandbox, command):
    catalog.stock("base", "1.0.0 2.0.0")
    catalog.put("mid:1.0.0", "base:^1")
    catalog.declare("mid:^1")
    sandbox.stax("build")
    catalog.put("mid:1.1.0", "base:^2")
    if command == "build":
        catalog.declare("mid:^1", "base:^2")
    result = sandbox.stax(*(["add", "base:^2"] if command == "add" else ["build"]))
    result.says(f"moved {catalog.ref('mid:^1')} from 1.0.0", "mid 1.0.0 needs base ^1", "the project needs base ^2")
    assert catalog.locked() == {"base": "2.0.0", "mid": "1.1.0"}


def test_a_locked_version_stays_unless_its_dependent_is_refreshed(catalog):
    catalog.put("base:1.0.0")
    catalog.declare("base:*")
    catalog.chosen()
    catalog.put("base:2.0.0")
    catalog.put("mid:1.0.0", "base:^1")
    catalog.put("mid:1.1.0", "base:^2")
    catalog.declare("mid:^1", "base:*")
    assert catalog.locked() == {"base": "1.0.0", "mid": "1.0.0"}
    assert catalog.locked("--refresh-lock=mid") == {"base": "2.0.0", "mid": "1.1.0"}


def test_add_takes_the_newest_that_fits(catalog, sandbox, log, mid):
    catalog.declare("log:1.0.0", "base:1.0.0")
    sandbox.stax("add", "fmt", "mid")
    assert catalog.locked() == {"fmt": "10.2.1", "log": "1.0.0", "base": "1.0.0", "mid": "1.0.0"}


def test_bump_takes_the_newest_that_fit_together(catalog, sandbox, log, mid):
    catalog.declare("log:1.0.0", "fmt:10.1.0", "mid:1.0.0", "base:1.0.0")
    sandbox.stax("build")
    sandbox.stax("update", "--bump", "mid")
    assert catalog.locked()["mid"] == "1.0.0"
    sandbox.stax("update", "--bump")
    assert catalog.locked() == {"fmt": "10.2.1", "log": "1.0.0", "base": "2.0.0", "mid": "1.1.0"}


def test_outdated_says_what_holds_a_package_back(catalog, sandbox, log, mid):
    catalog.declare("log:1.0.0", "fmt:*", "mid:^1", "base:^1")
    sandbox.stax("build")
    assert "fmt is held back from 11.0.2:\n  log 1.0.0 needs fmt ^10\n" in sandbox.stax("outdated").stdout
    rows = {row["name"]: row["heldBackBy"] for row in sandbox.stax("outdated", "--json").json()["packages"]}
    assert {"mid 1.1.0 needs base ^2", "the project needs base ^1"} <= set(rows["mid"])
    assert rows["base"] == ["the project needs base ^1", "mid 1.0.0 needs base ^1"]


def test_why_says_what_holds_a_package_back(catalog, sandbox, registry, log, mid):
    catalog.declare("log:1.0.0", "fmt:*", "mid:^1", "base:^1")
    sandbox.stax("build")
    with registry.recording() as requests:
        sandbox.stax("why", "fmt").says("fmt stays below 11.0.0", "log 1.0.0 needs fmt ^10")
    assert requests == []
    sandbox.stax("why", "mid", "--newer").says("held back from 1.1.0", "mid 1.1.0 needs base ^2")
    sandbox.stax("why", "log", "--newer").says("log has no newer version")


def test_with_no_answer_the_reasons_are_a_chain_and_each_fix_works(catalog, sandbox, mid):
    catalog.put("mid:1.2.0", "base:^2")
    catalog.put("bystander:1.0.0", "base:*")
    catalog.put("top:1.0.0", "mid:^1.1")
    catalog.declare("bystander:^1", "top:^1", "base:^1")
    manifest = sandbox.read("stax.yaml")

    result = catalog.refusal().says("top 1.0.0 needs mid ^1.1", "mid 1.1.0 to 1.2.0 need base ^2",
                                    "the project needs base ^1")
    assert "bystander" not in result.stderr and "sha256" not in result.stderr
    assert re.search(r"change \S+/base:\^1 to 2\.0\.0 at \S*stax.yaml:7:3", result.stderr)
    sandbox.write({"stax.yaml": manifest.replace("base:^1", "base:2.0.0")})
    assert catalog.locked()["mid"] == "1.2.0"
    sandbox.write({"stax.yaml": manifest})
    catalog.follow_override(result)
    assert catalog.locked()["mid"] == "1.2.0"


def sides_in(sandbox, key):
    entry = sandbox.lock()[key]
    return entry["resolved"], entry.get("host", entry)["resolved"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("tags", ["1.0.0", "1.0.0 1.1.0"])
def test_a_key_is_locked_for_each_side(catalog, sandbox, order, tags):
    digests = catalog.stock("base", tags)
    for name in ("gen:1", "lib:1"):
        catalog.put(name, "base:^1")
    catalog.declare({"ref": f"base:1.0.0@{digests['1.0.0']}", "tool": True},
                    *[{"ref": "gen:1", "tool": True}, "lib:1"][::order])
    chosen = catalog.locked()
    assert sides_in(sandbox, catalog.ref("base:^1")) == (tags.split()[-1], "1.0.0")
    catalog.put("base:1.2.0")
    assert catalog.locked() == chosen


def test_the_sides_part_only_when_they_must(catalog, sandbox):
    catalog.stock("base", "1.0.0 1.1.0 1.2.0")
    catalog.put("gen:1", "base:^1", "base:<1.1")
    catalog.put("lib:1", "base:^1")
    catalog.declare({"ref": "gen:1", "tool": True}, "lib:1")
    catalog.locked()
    assert "host" not in sandbox.lock()[catalog.ref("base:^1")]

    catalog.declare({"ref": "gen:1", "tool": True}, "lib:1", "base:^1.1")
    catalog.refusal("--frozen")
    catalog.locked()
    assert sides_in(sandbox, catalog.ref("base:^1")) == ("1.2.0", "1.0.0")

    lock = json.loads(sandbox.read("stax.lock"))
    del lock["packages"][catalog.ref("base:^1")]["host"]
    sandbox.write({"stax.lock": json.dumps(lock)})
    catalog.refusal("--frozen").says(catalog.ref("base:^1"))


@pytest.mark.parametrize("order", [1, -1])
def test_any_ancestor_supplies_a_peer(catalog, sandbox, order):
    catalog.put("base:1.0.0")
    catalog.put("plug:1", {"ref": "base:^1", "peer": True})
    catalog.put("x:1", "base:^1", "plug:1")
    catalog.declare(*["x:1", "plug:1"][::order])
    assert list(catalog.locked("--strict-peers")) == ["base", "plug", "x"]
    assert sandbox.build()["plug"]["dependencies"] == ["base"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_peer_may_name_what_depends_on_it(catalog, order):
    catalog.put("plug:1", {"ref": "base:^1", "peer": True})
    catalog.put("base:1.0.0", "plug:1")
    catalog.declare(*["base:^1", "plug:1"][::order])
    assert list(catalog.locked("--strict-peers")) == ["plug", "base"]


@pytest.mark.parametrize("how", ["priority", "pin"])
def test_a_member_is_published_with_the_digest_of_the_tag_that_it_declares(catalog, sandbox, how):
    digests = catalog.stock("base", "1.0.0 2.0.0")
    sandbox.write({"tag": "1.0.0"}, sandbox.manifest([catalog.ref("base:1.0.0")], under="member", name="member",
                                                     version="1.0.0"))
    catalog.declare("base:2.0.0" if how == "priority" else f"base@{digests['2.0.0']}", workspace=["member"],
                    policy={"versions": "priority"})
    sandbox.stax("push", "--workspace")

    sandbox.manifest([catalog.ref("member:1.0.0")], under="../consumer")
    assert sandbox.build(cwd=sandbox.root / "consumer")["base"]["digest"] == digests["1.0.0"]
