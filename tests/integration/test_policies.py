"""What the root can say about a graph that disagrees with itself, and what packages can say about each other."""

import pytest

from harness import Reply, closed_port, image, layer
from harness.shelf import Shelf

DUPLICATE = {"versions": "duplicate"}
PRIORITY = {"versions": "priority"}


@pytest.fixture
def shelf(sandbox, registry):
    return Shelf(sandbox, registry)


@pytest.fixture
def base(shelf):
    """The digests of `base`, by tag."""
    return shelf.stock("base", "1.0.0 1.1.0 2.0.0 2.1.0")


@pytest.fixture(params=[("^1", "^2"), ("1.1.0", "2.1.0"), ("^1", "2.1.0"), ("1.1.0", "^2")], ids="+".join)
def quarrel(request, shelf, base):
    """Publishes `left`, which would have base 1.1.0, and `right`, which would have 2.1.0, with these priorities."""
    def publish(left=100, right=100):
        shelf.put("left:1", f"base:{request.param[0]}", priority=left)
        shelf.put("right:1", f"base:{request.param[1]}", priority=right)
    return publish


@pytest.mark.parametrize("value, expected", [
    ("1.0.0", "1.0.0"), ("~2.0", "2.0.0"), ("{digest}", "2.1.0"), ("2.1.0@{digest}", "2.1.0"), ("fork:7.0.0", "7.0.0"),
    ("fork:^7", "7.1.0"), ("./mine", "local")])
def test_an_override_beats_declarations_and_the_lock_until_it_goes(shelf, sandbox, base, value, expected):
    shelf.stock("fork", "7.0.0 7.1.0")
    sandbox.write({"mine/tag": "local"})
    shelf.put("left:1", "base:^1")
    shelf.put("right:1", f"base:1.1.0@{base['1.1.0']}")
    shelf.declare("left:1", "right:1")
    plain, lock = shelf.settled(), sandbox.read("stax.lock")

    shelf.declare("left:1", "right:1", overrides={"base": value.format(digest=base["2.1.0"])})
    shelf.refusal("--frozen")
    assert shelf.settled() == plain | {"base": expected}
    assert "warning" not in sandbox.stax("build").stderr

    shelf.declare("left:1", "right:1")
    shelf.refusal("--frozen")
    assert shelf.settled() == plain
    assert sandbox.read("stax.lock") == lock


def test_removing_an_override_takes_effect_although_its_version_fits(shelf, base):
    for overrides, expected in (({"base": "1.0.0"}, "1.0.0"), ({}, "1.1.0"), ({"base": "^2"}, "2.1.0")):
        shelf.declare("base:^1", overrides=overrides)
        assert shelf.settled() == {"base": expected}


def test_an_override_that_matches_nothing_warns(shelf, sandbox, base):
    shelf.declare("base:^1", overrides={"bsae": "1.0.0"})
    for _ in ("resolving", "locked"):
        sandbox.stax("build").says("warning", "stax.yaml:5:3", shelf.ref("bsae"))


def test_an_override_that_nothing_fits(shelf, base):
    shelf.declare("base:^1", overrides={"base": "^9"})
    shelf.refusal().says("^9", "override", "2.1.0")


def test_only_the_roots_overrides_and_policy_count(shelf, sandbox, base):
    shelf.declare("base:^1", under="near", overrides={"base": "2.0.0"}, policy={"select": "lowest"})
    sandbox.write({"near/tag": "local"})
    shelf.declare("./near")
    assert shelf.settled()["base"] == "1.1.0"


def test_fail_is_the_default(shelf, quarrel):
    quarrel(left=1)
    shelf.declare("left:1", "right:1")
    shelf.follow_override(shelf.refusal().says(shelf.ref("left:1"), shelf.ref("right:1")))
    assert set(shelf.settled()) == {"base", "left", "right"}


def test_duplicate_gives_each_dependent_its_own(shelf, sandbox, quarrel):
    quarrel()
    shelf.declare("left:1", "right:1", policy=DUPLICATE)
    assert shelf.settled() == {"base": "1.1.0", "left": "1", "base--2.1.0": "2.1.0", "right": "1"}
    packages = sandbox.build()
    assert [packages[name]["dependencies"] for name in ("left", "right")] == [["base"], ["base--2.1.0"]]

    shelf.declare("left:1", "right:1")
    shelf.refusal("--frozen")
    shelf.refusal()


def test_duplicate_keeps_one_version_where_one_will_do(shelf, base):
    shelf.put("left:1", "base:>=1")
    shelf.put("right:1", "base:<2")
    shelf.declare("left:1", "right:1", policy=DUPLICATE)
    assert shelf.settled() == {"base": "1.1.0", "left": "1", "right": "1"}


def test_duplicate_moves_a_locked_version_rather_than_add_one(shelf, base):
    shelf.declare("base:^1", policy=DUPLICATE)
    assert shelf.settled() == {"base": "1.1.0"}
    shelf.put("old:1", "base:~1.0")
    shelf.declare("base:^1", "old:1", policy=DUPLICATE)
    assert shelf.settled() == {"base": "1.0.0", "old": "1"}


def test_a_direct_duplicate_keeps_the_short_name(shelf, base):
    shelf.put("left:1", "base:^1")
    shelf.declare("left:1", "base:^2", policy=DUPLICATE)
    assert shelf.settled() == {"base--1.1.0": "1.1.0", "left": "1", "base": "2.1.0"}


@pytest.mark.parametrize("policy", [DUPLICATE, PRIORITY], ids=["duplicate", "priority"])
def test_one_tag_with_two_digests_is_a_conflict_under_any_policy(shelf, policy):
    digests = [shelf.put("base:1.0.0", description=text) for text in ("old", "new")]
    shelf.put("left:1", f"base:1.0.0@{digests[0]}", priority=1)
    shelf.put("right:1", f"base:1.0.0@{digests[1]}")
    shelf.declare("left:1", "right:1", policy=policy)
    shelf.refusal().says(*digests)


@pytest.mark.parametrize("left, right, winner, loser", [(10, 20, "1.1.0", "right"), (100, 99, "2.1.0", "left")])
def test_the_lowest_priority_number_wins_with_a_warning(shelf, sandbox, quarrel, left, right, winner, loser):
    quarrel(left, right)
    shelf.declare("left:1", "right:1", policy=PRIORITY)
    assert shelf.settled() == {"base": winner, "left": "1", "right": "1"}
    sandbox.stax("build").says("warning", shelf.ref(f"{loser}:1"), winner)


def test_a_tie_in_priority_fails(shelf, quarrel):
    quarrel()
    shelf.declare("left:1", "right:1", policy=PRIORITY)
    shelf.follow_override(shelf.refusal().says("priority"))
    assert set(shelf.settled()) == {"base", "left", "right"}


def test_the_root_has_priority_0_and_its_loser_recovers_without_it(shelf, quarrel):
    quarrel(1, 1)
    shelf.declare("left:1", "right:1", "base:~2.0", policy=PRIORITY)
    assert shelf.settled()["base"] == "2.0.0"
    shelf.declare("left:1", policy=PRIORITY)
    assert shelf.settled()["base"] == "1.1.0"


def test_push_publishes_priority_and_conflicts(shelf, sandbox, base):
    shelf.put("left:1", "base:^1")
    shelf.put("rival:1")
    sandbox.publish(shelf.ref("right:1"), {"tag": "1"}, ["base:^2"], registry=shelf.registry.prefix, priority=5,
                    conflicts=["rival"])
    shelf.declare("left:1", "right:1", policy=PRIORITY)
    assert shelf.settled()["base"] == "2.1.0"
    shelf.declare("right:1", "rival:1")
    shelf.refusal().says("conflicts", shelf.ref("rival"))


def test_level_order_is_by_height_then_priority_then_declaration(shelf):
    shelf.stock("z", "1")
    shelf.stock("a", "1")
    shelf.put("urgent:1", priority=1)
    shelf.put("mid:1", "z:1")
    shelf.put("top:1", "mid:1", priority=1)
    entries = ["top:1", "a:1", "urgent:1"]
    shelf.declare(*entries)
    assert list(shelf.settled()) == ["z", "mid", "top", "a", "urgent"]
    shelf.declare(*entries, policy={"order": "level"})
    assert list(shelf.settled()) == ["urgent", "z", "a", "mid", "top"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("excluded", ["base", "base:<2", "base:1.1.0"])
def test_conflicts_in_either_direction(shelf, base, order, excluded):
    shelf.put("picky:1", conflicts=[shelf.ref(excluded)])
    shelf.put("user:1", "base:1.1.0")
    shelf.declare(*["picky:1", "user:1"][::order])
    shelf.refusal().says(shelf.ref("picky:1"), f"{shelf.ref('user:1')} -> {shelf.ref('base:1.1.0')}")


def test_the_roots_conflicts_reach_only_their_range(shelf, base):
    shelf.declare("base:^2", conflicts=["base:<2", "absent"])
    assert shelf.settled() == {"base": "2.1.0"}
    shelf.declare("base:^2", conflicts=["base:>=2"])
    shelf.refusal().says("conflicts", shelf.ref("base:>=2"))


@pytest.mark.parametrize("selector", ["1.0.0", "^1"])
@pytest.mark.parametrize("direct", [True, False])
def test_an_absent_optional_package_warns_until_a_refresh(shelf, sandbox, selector, direct):
    entry = {"ref": f"extra:{selector}", "optional": True}
    shelf.put("top:1", *([] if direct else [entry]))
    shelf.declare("top:1", *([entry] if direct else []))
    assert shelf.settled() == {"top": "1"}
    shelf.put("extra:1.0.0")
    assert shelf.settled() == {"top": "1"}
    sandbox.stax("build").says("warning", shelf.ref("extra"), "--refresh-lock")
    assert shelf.settled("--refresh-lock") == {"top": "1", "extra": "1.0.0"}
    assert "warning" not in sandbox.stax("build").stderr


@pytest.mark.parametrize("selector", ["1.0.0", "^1"])
@pytest.mark.parametrize("status, code", [(401, 0), (403, 0), (404, 0), (500, 3)])
def test_which_answers_make_an_optional_package_absent(sandbox, server, selector, status, code):
    sandbox.configure(network={"retries": 0})
    server.on("/v2/extra/.*", Reply(status))
    sandbox.manifest([{"ref": f"{server.host}/extra:{selector}", "optional": True}])
    sandbox.stax("build", code=code).says(f"{server.host}/extra")
    assert (sandbox.project / "stax.lock").exists() == (code == 0)


def test_an_outage_or_a_failed_verification_is_no_absence(sandbox, server):
    with closed_port() as host:
        sandbox.manifest([{"ref": f"{host}/extra:^1", "optional": True}])
        sandbox.stax("build", code=3)
    content = layer({"a": ""})
    sandbox.manifest([{"ref": server.serve("extra:1", image(content)), "optional": True}])
    server.on(f"/v2/extra/blobs/{content.digest}", Reply(200, b"x" * len(content.content)))
    sandbox.stax("build", code=6)


@pytest.mark.parametrize("selector", ["1.0.0", "^1"])
def test_losing_a_locked_optional_package_is_an_error(shelf, sandbox, registry, selector):
    digest = shelf.put("extra:1.0.0")
    shelf.declare({"ref": f"extra:{selector}", "optional": True})
    sandbox.stax("build")
    lock = sandbox.read("stax.lock")
    registry.delete("extra", digest)
    assert sandbox.stax("build", "--refresh-lock", code=None).says(shelf.ref("extra")).code in (3, 4)
    sandbox.stax("build", code=3, env={"STAX_CACHE_DIR": sandbox.root / "empty"})
    assert sandbox.read("stax.lock") == lock


def test_what_an_optional_package_needs_is_not_optional(shelf):
    shelf.put("extra:1", "absent:1")
    shelf.declare({"ref": "extra:1", "optional": True})
    shelf.refusal(code=3).says(shelf.ref("absent:1"))


@pytest.fixture
def plugin(shelf, base):
    shelf.put("plugin:1", {"ref": "base:^1", "peer": True})


@pytest.mark.parametrize("entries", [["plugin:1", "base:1.1.0"], ["base:1.1.0", "plugin:1"], ["host:1"],
                                     ["plugin:1", "base:*"], ["base:*", "plugin:1"]], ids=" ".join)
def test_a_supplied_peer_is_a_dependency_like_any(shelf, sandbox, plugin, entries):
    shelf.put("host:1", "plugin:1", "base:^1")
    shelf.declare(*entries)
    assert list(shelf.settled("--strict-peers").items())[:2] == [("base", "1.1.0"), ("plugin", "1")]
    assert sandbox.build()["plugin"]["dependencies"] == ["base"]
    assert "warning" not in sandbox.stax("build").stderr


@pytest.mark.parametrize("others", [[], ["base:2.0.0"], ["base:^2"], ["sibling:1"]], ids=str)
def test_an_unmet_peer_warns_or_fails(shelf, sandbox, plugin, others):
    shelf.put("sibling:1", "base:^1")
    shelf.declare(*others, "plugin:1")
    facts = ("peer", shelf.ref("base:^1"), shelf.ref("plugin:1"))
    shelf.refusal("--strict-peers").says(*facts)
    assert ("base" in shelf.settled()) == bool(others)
    sandbox.stax("build").says("warning", *facts)
    shelf.refusal("--strict-peers", "--frozen").says(*facts)


def test_the_fix_for_a_missing_peer_works(shelf, plugin):
    shelf.declare("plugin:1")
    shelf.refusal("--strict-peers").says(f"add '{shelf.ref('base:^1')}' to `packages`")
    shelf.declare("plugin:1", shelf.ref("base:^1"))
    assert shelf.settled("--strict-peers") == {"base": "1.1.0", "plugin": "1"}


def test_the_fix_for_a_mismatched_peer_does_not_add_a_clash(shelf, plugin):
    shelf.declare("plugin:1", "base:2.0.0")
    assert f"add '{shelf.ref('base:^1')}'" not in shelf.refusal("--strict-peers").says("2.0.0").stderr


def test_a_peer_is_not_fetched(shelf, registry, plugin):
    shelf.declare("plugin:1")
    with registry.recording() as requests:
        assert shelf.chosen() == {"plugin": "1"}
    assert not [request for request in requests if "/base/" in request]


def test_a_new_peer_moves_a_locked_version_that_no_longer_fits_all(shelf, plugin):
    shelf.declare("base:*")
    assert shelf.settled() == {"base": "2.1.0"}
    shelf.declare("base:*", "plugin:1")
    assert shelf.settled("--strict-peers") == {"base": "1.1.0", "plugin": "1"}


@pytest.mark.parametrize("entries, expected", [
    (["acme/json:1", "user:1"], {"json": "1", "other--json": "2", "user": "1"}),
    (["acme/json:1", "other/json:2"], {"acme--json": "1", "other--json": "2"}),
    ([{"ref": "acme/json:1", "as": "mine"}, "user:1"], {"mine": "1", "json": "2", "user": "1"})])
def test_names_that_collide(shelf, entries, expected):
    shelf.put("acme/json:1")
    shelf.put("other/json:2")
    shelf.put("user:1", "other/json:2")
    shelf.declare(*entries)
    assert shelf.settled() == expected


def test_a_collision_that_remains_asks_for_as(shelf):
    shelf.put("a/org/json:1")
    shelf.put("b/org/json:1")
    shelf.declare("a/org/json:1", "b/org/json:1")
    shelf.refusal(code=1).says("org--json", "`as`")


@pytest.mark.parametrize("text, facts", [
    ("policy: {versions: newest}", ["1:20", "fail", "duplicate", "priority"]),
    ("policy: {select: max}", ["1:18", "highest", "lowest"]),
    ("policy: {order: [level]}", ["1:17"]),
    ("policy: {floating: true}", ["1:20", "allow", "deny"]),
    ("policy: {version: fail}", ["1:10", "versions"]),
    ("priority: high", ["1:11", "number"]),
    ("priority: 99999999999999999999", ["1:11"]),
    ("conflicts: [./folder]", ["1:13", "repositories"]),
    ("conflicts: ['localhost:1/lib:^banana']", ["1:13", "^1.2"]),
    ("resolverVersion: 2", ["1:18", "resolverVersion 1"]),
])
def test_a_bad_value_gives_its_position_and_what_is_accepted(shelf, sandbox, text, facts):
    sandbox.write({"stax.yaml": text})
    shelf.refusal(code=1).says(f"stax.yaml:{facts[0]}", *facts[1:])


def test_resolver_version_1_is_accepted(shelf, base):
    shelf.declare("base:^1", resolverVersion=1)
    assert shelf.chosen() == {"base": "1.1.0"}
