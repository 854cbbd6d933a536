"""What the root can say about a graph that disagrees with itself, and what packages can say about each other."""

import pytest

from harness import Reply, closed_port, image, layer
from harness.catalog import Catalog

DUPLICATE = {"versions": "duplicate"}
PRIORITY = {"versions": "priority"}


@pytest.fixture
def catalog(sandbox, registry):
    return Catalog(sandbox, registry)


@pytest.fixture
def base(catalog):
    """The digests of `base`, by tag."""
    return catalog.stock("base", "1.0.0 1.1.0 2.0.0 2.1.0")


@pytest.fixture(params=[("^1", "^2"), ("1.1.0", "2.1.0"), ("^1", "2.1.0"), ("1.1.0", "^2")], ids="+".join)
def quarrel(request, catalog, base):
    """Publishes `left`, which would have base 1.1.0, and `right`, which would have 2.1.0, with these priorities."""
    def publish(left=100, right=100):
        catalog.put("left:1", f"base:{request.param[0]}", priority=left)
        catalog.put("right:1", f"base:{request.param[1]}", priority=right)
    return publish


@pytest.mark.parametrize("value, expected", [
    ("1.0.0", "1.0.0"), ("~2.0", "2.0.0"), ("{digest}", "2.1.0"), ("2.1.0@{digest}", "2.1.0"), ("fork:7.0.0", "7.0.0"),
    ("fork:^7", "7.1.0"), ("./mine", "local")])
def test_an_override_beats_declarations_and_the_lock_until_it_goes(catalog, sandbox, base, value, expected):
    catalog.stock("fork", "7.0.0 7.1.0")
    sandbox.write({"mine/tag": "local"})
    catalog.put("left:1", "base:^1")
    catalog.put("right:1", f"base:1.1.0@{base['1.1.0']}")
    catalog.declare("left:1", "right:1")
    plain, lock = catalog.locked(), sandbox.read("stax.lock")

    catalog.declare("left:1", "right:1", overrides={"base": value.format(digest=base["2.1.0"])})
    catalog.refusal("--frozen")
    assert catalog.locked() == plain | {"base": expected}
    assert "warning" not in sandbox.stax("build").stderr

    catalog.declare("left:1", "right:1")
    catalog.refusal("--frozen")
    assert catalog.locked() == plain
    assert sandbox.read("stax.lock") == lock


def test_removing_an_override_takes_effect_although_its_version_fits(catalog, base):
    for overrides, expected in (({"base": "1.0.0"}, "1.0.0"), ({}, "1.1.0"), ({"base": "^2"}, "2.1.0")):
        catalog.declare("base:^1", overrides=overrides)
        assert catalog.locked() == {"base": expected}


def test_an_override_that_matches_nothing_warns(catalog, sandbox, base):
    catalog.declare("base:^1", overrides={"bsae": "1.0.0"})
    for _ in ("resolving", "locked"):
        sandbox.stax("build").says("warning", "stax.yaml:5:3", catalog.ref("bsae"))


def test_an_override_that_nothing_fits(catalog, base):
    catalog.declare("base:^1", overrides={"base": "^9"})
    catalog.refusal().says("^9", "override", "2.1.0")


def test_only_the_roots_overrides_and_policy_count(catalog, sandbox, base):
    catalog.declare("base:^1", under="near", overrides={"base": "2.0.0"}, policy={"select": "lowest"})
    sandbox.write({"near/tag": "local"})
    catalog.declare("./near")
    assert catalog.locked()["base"] == "1.1.0"


def test_fail_is_the_default(catalog, quarrel):
    quarrel(left=1)
    catalog.declare("left:1", "right:1")
    catalog.follow_override(catalog.refusal().says(catalog.ref("left:1"), catalog.ref("right:1")))
    assert set(catalog.locked()) == {"base", "left", "right"}


def test_duplicate_gives_each_dependent_its_own(catalog, sandbox, quarrel):
    quarrel()
    catalog.declare("left:1", "right:1", policy=DUPLICATE)
    assert catalog.locked() == {"base": "1.1.0", "left": "1", "base--2.1.0": "2.1.0", "right": "1"}
    packages = sandbox.build()
    assert [packages[name]["dependencies"] for name in ("left", "right")] == [["base"], ["base--2.1.0"]]

    catalog.declare("left:1", "right:1")
    catalog.refusal("--frozen")
    catalog.refusal()


def test_duplicate_keeps_one_version_where_one_will_do(catalog, base):
    catalog.put("left:1", "base:>=1")
    catalog.put("right:1", "base:<2")
    catalog.declare("left:1", "right:1", policy=DUPLICATE)
    assert catalog.locked() == {"base": "1.1.0", "left": "1", "right": "1"}


def test_duplicate_moves_a_locked_version_rather_than_add_one(catalog, base):
    catalog.declare("base:^1", policy=DUPLICATE)
    assert catalog.locked() == {"base": "1.1.0"}
    catalog.put("old:1", "base:~1.0")
    catalog.declare("base:^1", "old:1", policy=DUPLICATE)
    assert catalog.locked() == {"base": "1.0.0", "old": "1"}


def test_a_direct_duplicate_keeps_the_short_name(catalog, base):
    catalog.put("left:1", "base:^1")
    catalog.declare("left:1", "base:^2", policy=DUPLICATE)
    assert catalog.locked() == {"base--1.1.0": "1.1.0", "left": "1", "base": "2.1.0"}


@pytest.mark.parametrize("policy", [DUPLICATE, PRIORITY], ids=["duplicate", "priority"])
def test_one_tag_with_two_digests_is_a_conflict_under_any_policy(catalog, policy):
    digests = [catalog.put("base:1.0.0", description=text) for text in ("old", "new")]
    catalog.put("left:1", f"base:1.0.0@{digests[0]}", priority=1)
    catalog.put("right:1", f"base:1.0.0@{digests[1]}")
    catalog.declare("left:1", "right:1", policy=policy)
    catalog.refusal().says(*digests)


@pytest.mark.parametrize("left, right, winner, loser", [(10, 20, "1.1.0", "right"), (100, 99, "2.1.0", "left")])
def test_the_lowest_priority_number_wins_with_a_warning(catalog, sandbox, quarrel, left, right, winner, loser):
    quarrel(left, right)
    catalog.declare("left:1", "right:1", policy=PRIORITY)
    assert catalog.locked() == {"base": winner, "left": "1", "right": "1"}
    sandbox.stax("build").says("warning", catalog.ref(f"{loser}:1"), winner)


def test_a_tie_in_priority_fails(catalog, quarrel):
    quarrel()
    catalog.declare("left:1", "right:1", policy=PRIORITY)
    catalog.follow_override(catalog.refusal().says("priority"))
    assert set(catalog.locked()) == {"base", "left", "right"}


def test_the_root_has_priority_0_and_its_loser_recovers_without_it(catalog, quarrel):
    quarrel(1, 1)
    catalog.declare("left:1", "right:1", "base:~2.0", policy=PRIORITY)
    assert catalog.locked()["base"] == "2.0.0"
    catalog.declare("left:1", policy=PRIORITY)
    assert catalog.locked()["base"] == "1.1.0"


def test_push_publishes_priority_and_conflicts(catalog, sandbox, base):
    catalog.put("left:1", "base:^1")
    catalog.put("rival:1")
    sandbox.publish(catalog.ref("right:1"), {"tag": "1"}, ["base:^2"], registry=catalog.registry.prefix, priority=5,
                    conflicts=["rival"])
    catalog.declare("left:1", "right:1", policy=PRIORITY)
    assert catalog.locked()["base"] == "2.1.0"
    catalog.declare("right:1", "rival:1")
    catalog.refusal().says("conflicts", catalog.ref("rival"))


def test_level_order_is_by_height_then_priority_then_declaration(catalog):
    catalog.stock("z", "1")
    catalog.stock("a", "1")
    catalog.put("urgent:1", priority=1)
    catalog.put("mid:1", "z:1")
    catalog.put("top:1", "mid:1", priority=1)
    entries = ["top:1", "a:1", "urgent:1"]
    catalog.declare(*entries)
    assert list(catalog.locked()) == ["z", "mid", "top", "a", "urgent"]
    catalog.declare(*entries, policy={"order": "level"})
    assert list(catalog.locked()) == ["urgent", "z", "a", "mid", "top"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("excluded", ["base", "base:<2", "base:1.1.0"])
def test_conflicts_in_either_direction(catalog, base, order, excluded):
    catalog.put("picky:1", conflicts=[catalog.ref(excluded)])
    catalog.put("user:1", "base:1.1.0")
    catalog.declare(*["picky:1", "user:1"][::order])
    catalog.refusal().says(catalog.ref("picky:1"), f"{catalog.ref('user:1')} -> {catalog.ref('base:1.1.0')}")


def test_the_roots_conflicts_reach_only_their_range(catalog, base):
    catalog.declare("base:^2", conflicts=["base:<2", "absent"])
    assert catalog.locked() == {"base": "2.1.0"}
    catalog.declare("base:^2", conflicts=["base:>=2"])
    catalog.refusal().says("conflicts", catalog.ref("base:>=2"))


@pytest.mark.parametrize("selector", ["1.0.0", "^1"])
@pytest.mark.parametrize("direct", [True, False])
def test_an_absent_optional_package_warns_until_a_refresh(catalog, sandbox, selector, direct):
    entry = {"ref": f"extra:{selector}", "optional": True}
    catalog.put("top:1", *([] if direct else [entry]))
    catalog.declare("top:1", *([entry] if direct else []))
    assert catalog.locked() == {"top": "1"}
    catalog.put("extra:1.0.0")
    assert catalog.locked() == {"top": "1"}
    sandbox.stax("build").says("warning", catalog.ref("extra"), "--refresh-lock")
    assert catalog.locked("--refresh-lock") == {"top": "1", "extra": "1.0.0"}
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
def test_losing_a_locked_optional_package_is_an_error(catalog, sandbox, registry, selector):
    digest = catalog.put("extra:1.0.0")
    catalog.declare({"ref": f"extra:{selector}", "optional": True})
    sandbox.stax("build")
    lock = sandbox.read("stax.lock")
    registry.delete("extra", digest)
    assert sandbox.stax("build", "--refresh-lock", code=None).says(catalog.ref("extra")).code in (3, 4)
    sandbox.stax("build", code=3, env={"STAX_CACHE_DIR": sandbox.root / "empty"})
    assert sandbox.read("stax.lock") == lock


def test_what_an_optional_package_needs_is_not_optional(catalog):
    catalog.put("extra:1", "absent:1")
    catalog.declare({"ref": "extra:1", "optional": True})
    catalog.refusal(code=3).says(catalog.ref("absent:1"))


@pytest.fixture
def plugin(catalog, base):
    catalog.put("plugin:1", {"ref": "base:^1", "peer": True})


@pytest.mark.parametrize("entries", [["plugin:1", "base:1.1.0"], ["base:1.1.0", "plugin:1"], ["host:1"],
                                     ["plugin:1", "base:*"], ["base:*", "plugin:1"]], ids=" ".join)
def test_a_supplied_peer_is_a_dependency_like_any(catalog, sandbox, plugin, entries):
    catalog.put("host:1", "plugin:1", "base:^1")
    catalog.declare(*entries)
    assert list(catalog.locked("--strict-peers").items())[:2] == [("base", "1.1.0"), ("plugin", "1")]
    assert sandbox.build()["plugin"]["dependencies"] == ["base"]
    assert "warning" not in sandbox.stax("build").stderr


@pytest.mark.parametrize("others", [[], ["base:2.0.0"], ["base:^2"], ["sibling:1"]], ids=str)
def test_an_unmet_peer_warns_or_fails(catalog, sandbox, plugin, others):
    catalog.put("sibling:1", "base:^1")
    catalog.declare(*others, "plugin:1")
    facts = ("peer", catalog.ref("base:^1"), catalog.ref("plugin:1"))
    catalog.refusal("--strict-peers").says(*facts)
    assert ("base" in catalog.locked()) == bool(others)
    sandbox.stax("build").says("warning", *facts)
    catalog.refusal("--strict-peers", "--frozen").says(*facts)


def test_the_fix_for_a_missing_peer_works(catalog, plugin):
    catalog.declare("plugin:1")
    catalog.refusal("--strict-peers").says(f"add '{catalog.ref('base:^1')}' to `packages`")
    catalog.declare("plugin:1", catalog.ref("base:^1"))
    assert catalog.locked("--strict-peers") == {"base": "1.1.0", "plugin": "1"}


def test_the_fix_for_a_mismatched_peer_does_not_add_a_clash(catalog, plugin):
    catalog.declare("plugin:1", "base:2.0.0")
    assert f"add '{catalog.ref('base:^1')}'" not in catalog.refusal("--strict-peers").says("2.0.0").stderr


def test_a_peer_is_not_fetched(catalog, registry, plugin):
    catalog.declare("plugin:1")
    with registry.recording() as requests:
        assert catalog.chosen() == {"plugin": "1"}
    assert not [request for request in requests if "/base/" in request]


def test_a_new_peer_moves_a_locked_version_that_no_longer_fits_all(catalog, plugin):
    catalog.declare("base:*")
    assert catalog.locked() == {"base": "2.1.0"}
    catalog.declare("base:*", "plugin:1")
    assert catalog.locked("--strict-peers") == {"base": "1.1.0", "plugin": "1"}


@pytest.mark.parametrize("entries, expected", [
    (["acme/json:1", "user:1"], {"json": "1", "other--json": "2", "user": "1"}),
    (["acme/json:1", "other/json:2"], {"acme--json": "1", "other--json": "2"}),
    ([{"ref": "acme/json:1", "as": "mine"}, "user:1"], {"mine": "1", "json": "2", "user": "1"})])
def test_names_that_collide(catalog, entries, expected):
    catalog.put("acme/json:1")
    catalog.put("other/json:2")
    catalog.put("user:1", "other/json:2")
    catalog.declare(*entries)
    assert catalog.locked() == expected


def test_a_collision_that_remains_asks_for_as(catalog):
    catalog.put("a/org/json:1")
    catalog.put("b/org/json:1")
    catalog.declare("a/org/json:1", "b/org/json:1")
    catalog.refusal(code=1).says("org--json", "`as`")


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
def test_a_bad_value_gives_its_position_and_what_is_accepted(catalog, sandbox, text, facts):
    sandbox.write({"stax.yaml": text})
    catalog.refusal(code=1).says(f"stax.yaml:{facts[0]}", *facts[1:])


def test_resolver_version_1_is_accepted(catalog, base):
    catalog.declare("base:^1", resolverVersion=1)
    assert catalog.chosen() == {"base": "1.1.0"}
